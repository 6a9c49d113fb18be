"""Folded-in-time deep neural networks: one neuron with modulated delay loops.

Settings are the options of the fitdnn command, with _ for -. All numerics run in Java, which starts at first use.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ._errors import BadInput, JavaNotFound, NumericalError
from ._launch import use_plugins

if TYPE_CHECKING:
    from ._calls import Signals
    from ._devices import Estimate, Fit, Probe, fit, probe
    from ._estimators import Classifier, Regressor
    from ._figures import Figures, capacity, characterise, characterize, compare
    from ._model import Calibration, Evaluation, Model, Simulation, load
    from ._report import Report
    from ._scores import FreeRuns
    from ._series import Stream
    from ._training import Run, load_data, train
    from ._tuning import Tuning, simulated_bench, tune

__version__ = "0.1.0"
__all__ = [
    "BadInput", "Calibration", "Classifier", "Estimate", "Evaluation", "Figures", "Fit", "FreeRuns", "JavaNotFound",
    "Model", "NumericalError", "Probe", "Regressor", "Report", "Run", "Signals", "Simulation", "Stream", "Tuning",
    "capacity", "characterise", "characterize", "compare", "fit", "load", "load_data", "probe", "simulated_bench",
    "train", "tune", "use_plugins",
]


def __getattr__(name: str) -> Any:
    """Imports on demand, since scikit-learn takes a second, and the command needs none of it."""
    if name in __all__:
        for module in "_report", "_calls", "_model", "_training", "_tuning", "_devices", "_figures", "_estimators":
            found = vars(importlib.import_module(f"{__name__}.{module}"))
            if name in found:
                return found[name]
    raise AttributeError(f"module 'fitdnn' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
