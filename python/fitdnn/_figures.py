"""The figures that a paper needs: capacity, stability, and tuned rivals."""

import json
import warnings
from typing import Any

import numpy as np

from . import _java
from ._calls import Call
from ._errors import BadInput
from ._model import Model, _solving
from ._report import Report
from ._training import Progress, _arrays, _follow, _with_steps


class Figures(dict[str, Any]):
    """What the command prints with --json, under the same keys. A notebook shows it as its report."""

    def __init__(self, page: Any) -> None:
        super().__init__(json.loads(str(_java.type_of(".cli.internal.output.Output").json(page.figures()))))
        self._text = str(page.text()).rstrip()
        self._report = Report.written_by("figures", page)
        for warning in self.get("warnings", ()):
            warnings.warn(warning, stacklevel=4)

    def report(self) -> Report:
        return self._report

    def _repr_html_(self) -> str:
        return self._report._repr_html_()

    def __repr__(self) -> str:
        return self._text


@_java.errors()
def capacity(drive: Any, nodes: Any) -> Figures:
    """As `fitdnn characterise --drive`, for a recording of any reservoir. Both arrays have one row for each step."""
    tables = [np.asarray(each, dtype=np.float64) for each in (drive, nodes)]
    if any(each.ndim not in (1, 2) or each.size == 0 for each in tables):
        raise BadInput(f"drive and nodes must be steps × columns, not {tables[0].shape} and {tables[1].shape}")
    rows = [_java.doubles(each.reshape(len(each), -1)) for each in tables]
    found = Call().run(lambda: _java.type_of(".analysis.Capacity").of(*rows))
    return Figures(_java.type_of(".cli.internal.report.CharacterisationPage").of("a recording", found))


@_java.errors()
def characterise(
    model: Model, X: Any = None, y: Any = None, *, test: Any = None, sequence: Any = None, steps: int | None = None,
    **settings: Any,
) -> Figures:
    """As `fitdnn characterise MODEL`. For a model that was trained on arrays, the scans need those arrays again.

    steps: how many random inputs the capacity is measured on.
    """
    call, solving = _solving(settings, ("solver", "substeps", "tolerance", "hardware", "device", "seed", "threads"))
    own = model.settings
    data = None
    if X is not None:
        data = _arrays((X, y, sequence), test, {}, model.java.settings(), model)
    elif own.get("task", "own-data") != "own-data" or own.get("data"):
        data = call.fitdnn.load(model.java, _java.settings({}))
    kind = _java.type_of(".analysis.Characterisation")
    count = kind.STEPS if steps is None else steps
    found = call.run(lambda: kind.measure(call.fitdnn, model.java, _java.optional(data), solving, count))
    return Figures(_java.type_of(".cli.internal.report.CharacterisationPage").of("a model", found))


characterize = characterise


@_java.errors()
def compare(
    X: Any = None, y: Any = None, *, test: Any = None, seeds: int = 3, forecast: int | None = None,
    progress: Progress = True, **settings: Any,
) -> Figures:
    """As `fitdnn compare`, with the data and the settings of `train`. `pandas.DataFrame(result["rows"])` is its table.

    forecast: the steps of a forecast's free runs, or 0 for none.
    """
    texts = _java.texts(_with_steps(X, settings))
    given, entry = _java.settings(texts), _java.entry()
    if X is None and y is None and test is None:
        data = Call().run(lambda: entry.load(given))
    else:
        data = _arrays((X, y, settings.get("sequence")), test, texts, given)
    rivals, networks = _java.type_of(".baseline.Rivals"), _java.type_of("java.util.ArrayList")()
    for trial in rivals.study(entry, given, data, seeds).trials():
        call = Call()
        networks.add(_follow(call, lambda: entry.train(trial.settings(), data, call.link), progress, None).model())
    lengths = _java.type_of("java.util.OptionalInt")
    steps = lengths.empty() if forecast is None else lengths.of(forecast)
    found = Call().run(lambda: rivals.of(entry, networks, data, steps))
    return Figures(_java.type_of(".cli.internal.report.RivalsPage")(found))
