"""A trained network: predicting, simulating and scoring."""

import os
import tempfile
import warnings
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _java, _samples
from ._calls import Bench, Call, Signals, by_neuron
from ._errors import BadInput
from ._java import Floats
from ._launch import PathLike
from ._scores import FreeRuns, nmse_by_output
from ._series import Steps, Stream

FEW = 32
"""Up to so many samples are solved one by one in float64, and more as a batch in float32."""
SOLVING = "solver", "substeps", "tolerance", "hardware", "device", "bench", "seed", "threads"
PACE = "back-to-back", "pause"


@dataclass(frozen=True)
class Simulation:
    """One input, solved in float64. With several neurons, x and a have a row for each."""

    output: Floats
    """Class probabilities, or values in the targets' units. A series has a row for each step, as has its readout."""
    states: Floats
    """x at the end of each slot, with one row for each layer of the paper's network, and else for each neuron."""
    readout: Floats
    """The last layer as measured."""
    signals: Signals
    t: Floats
    x: Floats
    a: Floats


@dataclass(frozen=True)
class Evaluation:
    """Accuracies from 0 to 1, or mean squared errors."""

    mean: float
    spread: float
    """The standard deviation over the devices."""
    devices: Floats
    ideal: float
    """The score without impairments."""
    costs: dict[str, float]
    """What each impairment costs alone."""
    nmse: float | None
    """For a series of numbers, the mean of `nmse_by_output`."""
    fitted_share: float = 0.0
    """The share of the scored rows that the model was fitted on. Above 0, the score is no test."""
    nmse_by_output: dict[str, float] = field(default_factory=dict)
    """For a series of numbers, each output's mean squared error over its own variance."""
    last_value_nmse: float | None = None
    """For a forecast, the NMSE of repeating the last value."""
    forecast: FreeRuns | None = None
    """The free runs that `forecast=K` asks for, of all devices together."""
    details: dict[str, float] = field(default_factory=dict)
    """For a stream of symbols its error rates, under keys such as testBitErrorRate; as the mean over the devices."""


@dataclass(frozen=True)
class Calibration:
    """A bench's loops as they were measured. Each array has one value for each loop."""

    gain_factors: Floats
    gain_errors: Floats
    """Standard errors."""
    delay_offsets: Floats
    """By how many slots each loop is too long."""
    delay_errors: Floats
    misfit: float
    """What the fit leaves unexplained, as a share of the measurement's spread."""
    profile: dict[str, str]
    """The keys of a profile with these loops, to pass as `hardware`."""


class Model:
    """From `load` or `train`. It runs on ideal hardware with its own solver, unless a call's settings say otherwise."""

    def __init__(self, java: Any) -> None:
        self.java = java
        """The org.fitdnn.training.Model, for what this class leaves out."""

    @property
    def settings(self) -> dict[str, str]:
        return {str(name): str(text) for name, text in self.java.settings().asMap().items()}

    @property
    def classes(self) -> NDArray[Any]:
        """In the order of `predict_proba`."""
        if not _samples.is_classification(self.java.schema()):
            raise BadInput("this model gives numbers, not classes; call predict")
        return _samples.classes_of(self.java.schema())

    def predict(self, X: Any, **settings: Any) -> NDArray[Any]:
        """Classes, or values in the targets' units. X is an array, a data frame, or a file as the command reads it."""
        return _samples.answers(self.java.schema(), self.outputs(X, **settings))

    def predict_proba(self, X: Any, **settings: Any) -> Floats:
        return self.outputs(X, **settings).reshape(-1, len(self.classes))

    @property
    def is_series(self) -> bool:
        """Whether the rows of X are steps in time."""
        return bool(self.java.schedule().carry() and not self.java.stepping().scansRows())

    @_java.errors()
    def outputs(self, X: Any, *, sequence: Any = None, **settings: Any) -> Floats:
        """The network's outputs, with one row for each sample or step; or for each sequence, if the model pools."""
        one_by_one = not self.is_series and sequence is None and not _is_file(X) and len(X) <= FEW
        if one_by_one and not settings:
            return self._solve_each(self.java, X)
        call, solving = _solving(settings)
        model = call.fitdnn.configure(self.java, solving) if settings else self.java
        if one_by_one:
            return _java.floats(call.run(lambda: self._solve_each(model, X)))
        samples = self._dataset(X, None, sequence)
        outputs = _java.floats(call.run(lambda: call.fitdnn.predict(model, samples)))
        if str(model.schedule().outputMap().label()) == "softmax":
            # In float32 the probabilities miss a sum of 1 by 1e-7, which is more than NumPy and scikit-learn allow.
            outputs /= outputs.sum(axis=1, keepdims=True)
        return outputs

    def _dataset(self, X: Any, y: Any, sequence: Any, horizon: int = 0) -> Any:
        if sequence is not None and not self.is_series:
            raise BadInput("sequence is for a model of a series")
        if _is_file(X):
            return _java.entry().inputs(self.java, _source(X, sequence)).train()
        if not self.is_series:
            return _samples.dataset(self.java.schema(), X, y)
        lag = 0 if y is None else int(self.settings.get("lag", 0))
        return self._steps(X, y, sequence, horizon, lag).dataset(self.java.schema())

    def _steps(self, X: Any, y: Any = None, sequence: Any = None, horizon: int = 0, lag: int = 0) -> Steps:
        """A data frame's sequences are told apart by the same column as in training."""
        column = self.settings.get("sequence")
        named = column if sequence is None and column in _samples.column_names(X) else sequence
        return Steps.of(X, y, named, horizon, lag)

    @_java.errors()
    def stream(self, **settings: Any) -> Stream:
        """For a series that arrives in pieces. It starts at rest."""
        call, solving = _solving(settings)
        if call.bench is not None:
            raise BadInput("a stream cannot be played on a bench")
        return Stream(call.fitdnn.predictor(call.fitdnn.configure(self.java, solving)), self.java.schema())

    def forecast(self, X: Any, steps: int, **settings: Any) -> NDArray[Any]:
        """The next values after those of `predict(X)`, with the outputs fed back as inputs."""
        stream = self.stream(**settings)
        stream.feed(X)
        return stream.forecast(steps)

    @staticmethod
    def _solve_each(model: Any, X: Any) -> Floats:
        rows = _samples.inputs(_samples.rows(model.schema(), X))
        return np.array([_java.floats(model.predict(_java.doubles(row), number)) for number, row in enumerate(rows)])

    @_java.errors()
    def simulate(self, u: Any, *, points: int = 16, **settings: Any) -> Simulation:
        """Solves for one input, or for the steps of a series, and samples x and a at so many points in each slot."""
        if points < 1:
            raise BadInput(f"points must be at least 1, not {points}")
        steps = self._steps(u) if self.is_series else None
        if steps is not None and len(steps.starts) > 1:
            raise BadInput(f"simulate solves one sequence from rest, but u holds {len(steps.starts)}; pass one of them")
        given = steps.X if steps else u.to_frame().T if hasattr(u, "to_frame") else np.asarray(u)[None]
        values = _samples.inputs(_samples.rows(self.java.schema(), given))
        inputs = _java.type_of("java.util.ArrayList")([_java.doubles(row) for row in values])
        call, solving = _solving(settings)
        model = call.fitdnn.configure(self.java, solving)
        solution = call.run(lambda: model.solver().run(model.equationOf(inputs, 0)))

        each_step = self.is_series and not model.stepping().pools()
        read = [*map(solution.readout, range(len(inputs)))] if each_step else [model.stepping().pooledReadout(solution)]
        outputs = _java.floats([model.targetScaling().undo(model.scheduled().output(nodes)) for nodes in read])
        rows: Any = slice(None) if each_step else 0
        signals, states = Signals.of(solution.equation()), _java.matrix(solution.states())
        if model.schedule().isPaper():
            states = states.reshape(-1, signals.nodes)
        x, a = np.split(_java.floats(_java.type_of(".cli.internal.python.Bulk").trace(solution, points)), 2)
        t = np.arange(x.shape[1]) * (signals.theta / points)
        return Simulation(outputs[rows], states, _java.floats(read)[rows], signals, t, by_neuron(x), by_neuron(a))

    @_java.errors()
    def evaluate(
        self, X: Any = None, y: Any = None, *, sequence: Any = None, devices: int = 1, forecast: int | None = None,
        **settings: Any,
    ) -> Evaluation:
        """Scores on so many devices of `hardware`. X may be a file; by default it is the model's own test part.

        forecast: also score free runs of so many steps, from many starts.
        """
        horizon = int(self.settings.get("horizon", 0)) if y is None else 0
        from_file = X is None or _is_file(X)
        if from_file != (y is None) and not horizon:
            raise BadInput("evaluate needs both X and y, or a file, or neither")
        if X is None and self.settings.get("task", "own-data") == "own-data" and not self.settings.get("data"):
            raise BadInput("this model does not know a file of its data; pass X and y")
        call, solving = _solving(settings, SOLVING + PACE)
        source = _source(X, sequence) if from_file else self._dataset(X, y, sequence, horizon)

        def measure() -> Any:
            part, scores = call.fitdnn.testPart(self.java, source), _java.type_of(".hardware.HardwareScore")
            runs = None if forecast is None else _java.type_of(".forecast.ForecastScore").measure(
                call.fitdnn, self.java, part.samples(), solving, devices, forecast
            )
            return scores.measure(call.fitdnn, self.java, part.samples(), solving, devices), part.fittedShare(), runs

        score, fitted_share, runs = call.run(measure)
        doubts = [device.lastValueWarning() for device in score.devices() if device.lastValueWarning().isPresent()]
        for warning in doubts[:1] + ([] if runs is None else [runs.warning()]):
            if warning.isPresent():
                warnings.warn(str(warning.get()), stacklevel=3)
        last_value = score.ideal().lastValueNmse()
        details = [device.details("test") for device in score.devices()]
        nmse = [device.nmse().getAsDouble() for device in score.devices() if device.nmse().isPresent()]
        return Evaluation(
            float(score.mean()), float(score.spread()), np.array([device.value() for device in score.devices()]),
            float(score.ideal().value()), {str(name): float(score.cost(name)) for name in score.alone().keySet()},
            float(np.mean(nmse)) if nmse else None, float(fitted_share), nmse_by_output(list(score.devices())),
            float(last_value.getAsDouble()) if last_value.isPresent() else None,
            None if runs is None else FreeRuns.of(runs),
            {str(key): float(np.mean([each[key] for each in details])) for key in details[0]},
        )

    @_java.errors()
    def calibrate(self, X: Any, *, bench: Bench | str, sequence: Any = None, **settings: Any) -> Calibration:
        """Plays X on a bench, and fits its loops. All else is as in the training's profile, or in `hardware`."""
        call, solving = _solving({**settings, "bench": bench}, ("hardware", "bench"))
        inputs = self._dataset(X, None, sequence)
        fits = _java.type_of(".hardware.LoopCalibration")
        found = call.run(lambda: fits.onBench(call.fitdnn, self.java, inputs, solving))
        for warning in found.warnings():
            warnings.warn(str(warning), stacklevel=3)
        known = _java.type_of(".hardware.BenchSetup").of(call.fitdnn, self.java, solving).hardware()
        gains, delays = (
            np.array([[each.value(), each.error()] for each in estimates]).T
            for estimates in (found.gainFactors(), found.delayOffsets())
        )
        keys = found.profile(call.fitdnn, known, self.java.schedule()).values()
        profile = {str(key): str(text) for key, text in keys.items()}
        return Calibration(gains[0], gains[1], delays[0], delays[1], float(found.misfit()), profile)

    @_java.errors()
    def save(self, path: PathLike) -> None:
        """As JSON if the name ends in .json, and otherwise as safetensors."""
        _java.entry().save(self.java, _java.path(path))

    def __reduce__(self) -> tuple[Any, ...]:
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "model.safetensors"))
            return _from_bytes, (Path(folder, "model.safetensors").read_bytes(),)

    def __repr__(self) -> str:
        return f"<fitdnn.Model with {self.java.schema().features()} inputs and {self.java.schema().outputs()} outputs>"


@_java.errors()
def load(path: PathLike) -> Model:
    """Opens a run folder, a .safetensors file or a .json model."""
    return Model(_java.entry().open(_java.path(path)))


def _is_file(X: Any) -> bool:
    return isinstance(X, (str, os.PathLike))


def _source(file: PathLike | None, sequence: Any) -> Any:
    """The settings that name a file, or none for the model's own data."""
    if not isinstance(sequence, str | None):
        raise BadInput("for a file, sequence is the name of a column")
    return _java.settings({} if file is None else _java.texts({"data": os.path.abspath(file), "sequence": sequence}))


def _from_bytes(stored: bytes) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "model.safetensors").write_bytes(stored)
        return load(Path(folder, "model.safetensors"))


def with_bench(settings: dict[str, Any]) -> tuple[Call, dict[str, str]]:
    """A call that serves the settings' bench, if that is a function, and the settings as texts."""
    bench: Bench | None = settings["bench"] if callable(settings.get("bench")) else None
    return Call(bench), _java.texts(settings if bench is None else {**settings, "bench": "python"})


def _solving(settings: dict[str, Any], known: tuple[str, ...] = SOLVING) -> tuple[Call, Any]:
    call, texts = with_bench(settings)
    for name in texts:
        if name.split(".")[0] not in known:
            raise BadInput(f"a trained model takes the settings {', '.join(known)}, but not {name}")
    return call, _java.settings(texts)
