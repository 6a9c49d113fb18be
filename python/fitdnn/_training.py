"""Training, and what it leaves."""

import os
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from . import _java, _samples
from ._calls import Call, Epoch, ProgressLine, epoch_of
from ._errors import BadInput
from ._launch import PathLike
from ._model import Model, load, with_bench
from ._report import Report
from ._scores import nmse_by_output
from ._series import Steps

Progress = bool | Callable[[Epoch], object]
Part = tuple[NDArray[Any], ...]
OF_ARRAYS = {"goal", "series", "horizon", "lag", "sequence"}


class Run:
    """A finished training. A notebook shows it as its report."""

    def __init__(self, java: Any, split: Any, fitdnn: Any, folder: Path | None) -> None:
        self.model = Model(java.model())
        self.scores = {str(key): float(value) for key, value in java.scores().items()}
        """Under the keys of metrics.json, such as testAccuracy."""
        self.nmse_by_output = {str(part): nmse_by_output([score]) for part, score in java.parts().items()}
        """For a part such as "test" of a series of numbers, the NMSE of each output under its name."""
        self.epochs = [epoch_of(epoch) for epoch in java.epochs()]
        self.folder = folder
        self._sources: tuple[Any, Any, Any] | None = fitdnn, java, split
        self._report: Report | None = None

    @_java.errors()
    def report(self) -> Report:
        """Without a run folder, it is made when it is first asked for."""
        if self._report is None:
            with tempfile.TemporaryDirectory() as scratch:
                with closing(_java.type_of(".training.RunFolder").create(_java.path(scratch), False)) as folder:
                    self._write_report(folder)
        assert self._report is not None
        return self._report

    def _write_report(self, folder: Any) -> None:
        if self._sources is None:
            raise BadInput("a pickle leaves out the data that a report needs; ask for the report before pickling")
        _java.type_of(".cli.internal.python.Pages").run(*self._sources, folder)
        self._read_report(folder)

    def _read_report(self, folder: Any) -> None:
        self._report = Report(Path(str(folder.path()), "report.html").read_text(encoding="utf-8"))
        self._sources = None

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_sources": None}

    def _repr_html_(self) -> str | None:
        return self.report()._repr_html_() if self._sources or self._report else None

    def __repr__(self) -> str:
        return f"<fitdnn.Run of {len(self.epochs)} epochs: {self.scores}>"


@_java.errors()
def train(
    X: Any = None, y: Any = None, *, test: Any = None, out: PathLike | None = None,
    overwrite: bool = False, resume: PathLike | None = None, progress: Progress = True, **settings: Any,
) -> Run:
    """As the command `fitdnn train`: on arrays, or else on the `task` or `data` that the settings name.

    test: (X, y) to score on, or (X, y, sequence), or for a horizon X alone. By default `test_share` is set aside.
    series: whether the rows are steps in time. It follows from `horizon`, `lag` or `sequence`.
    sequence: for each step the name of its sequence; or the column of a data frame that holds them.
    out: a run folder, for checkpoints, the model and its report. A run with a bench always gets one.
    resume: the folder of a stopped run. Pass the same arrays and bench again.
    progress: False for silence, or a function that is given each epoch's record.
    bench: a function from `Signals` to the measured x.
    """
    sequence = settings.get("sequence")
    call, texts = with_bench(_with_steps(X, settings))
    given = _java.settings(texts)
    folders = _java.type_of(".training.RunFolder")
    if resume is not None:
        if out is not None and os.path.abspath(out) != os.path.abspath(resume):
            raise BadInput("resume goes on in its own folder; leave out out")
        out = resume
    elif out is None and call.bench is not None:
        os.makedirs("runs", exist_ok=True)
        out = tempfile.mkdtemp(prefix=time.strftime("bench-%Y%m%d-%H%M%S-"), dir="runs")
    folder = None
    if out is not None:
        folder = folders.create(_java.path(out), overwrite) if resume is None else folders.resume(_java.path(out))
    with nullcontext() if folder is None else closing(folder):
        resolved = given if folder is None or resume is None else _resumed(folder.settings(), given)
        if X is None and y is None and test is None:
            data = Call().run(lambda: call.fitdnn.load(resolved))
        else:
            data = _arrays((X, y, sequence), test, texts, resolved)
        if folder is None:
            trained = _follow(call, lambda: call.fitdnn.train(resolved, data, call.link), progress, out)
            return Run(trained, call.link.split(), call.fitdnn, None)
        pages = _java.type_of(".cli.internal.python.Pages")
        trained = _follow(call, lambda: pages.train(call.fitdnn, resolved, data, call.link, folder), progress, out)
        run = Run(trained, call.link.split(), call.fitdnn, Path(str(folder.path())).resolve())
        run._read_report(folder)
        return run


def _with_steps(X: Any, settings: dict[str, Any]) -> dict[str, Any]:
    """Arrays with sequences, a horizon or a lag are a series."""
    sequence = settings.get("sequence")
    if X is None or not (sequence is not None or settings.get("horizon") or settings.get("lag")):
        return settings
    return {**settings, "series": True, "sequence": sequence if isinstance(sequence, str) else None}


def _resumed(stored: Any, given: Any) -> Any:
    for name, text in given.asMap().items():
        if name != "threads" and text != stored.asMap().get(name):
            raise BadInput(f"a resumed run keeps its settings, so {name} cannot change; start a new run with init")
    if stored.asMap().get("bench") == "python" and not given.asMap().containsKey("bench"):
        raise BadInput("this run has a Python function as its bench; pass it again")
    return stored.with_(given)


def _arrays(
    training: tuple[Any, ...], test: Any, typed: dict[str, str], settings: Any, reader: Model | None = None
) -> Any:
    """They are read as by the given model, or else as by that of init."""
    of_files = {"task", *(str(option.name()) for option in _java.type_of(".api.data.DataOptions").all())} - OF_ARRAYS
    for name in of_files & set(typed):
        raise BadInput(f"{name} is a setting for files, but the data comes from arrays; leave out one of them")
    given = {str(name): str(text) for name, text in settings.asMap().items()}
    parent = reader or (load(given["init"]) if given.get("init") else None)
    if parent is not None and parent.is_series:
        given = {"series": "true", **{name: parent.settings.get(name, "0") for name in ("horizon", "lag")}, **given}
    horizon, lag, goal = int(given.get("horizon", 0)), int(given.get("lag", 0)), given.get("goal", "auto")
    parts = [training]
    if test is not None:
        parts.append((*test, None, None)[:3] if isinstance(test, tuple) else (test, None, None))
    if any(X is None or (y is None and not horizon) for X, y, _ in parts):
        raise BadInput("training on arrays needs both X and y, and test is the tuple (X, y)")
    data = _java.type_of(".api.data.Data")
    if given.get("series") != "true":
        schema = parent.java.schema() if parent else _samples.new_schema(training[0], training[1], goal)
        return data.of(*(_samples.dataset(schema, X, y) for X, y, _ in parts))
    column = given.get("sequence") or None
    steps = [Steps.of(X, y, column if names is None else names, horizon, lag) for X, y, names in parts]
    goal = "regression" if horizon else goal
    schema = parent.java.schema() if parent else _samples.new_schema(steps[0].X, steps[0].y, goal)
    return data.of(*(part.dataset(schema) for part in steps))


def _follow(call: Call, training: Callable[[], Any], progress: Progress, out: PathLike | None) -> Any:
    line = ProgressLine()

    def watch() -> None:
        for epoch in call.link.newEpochs():
            (progress if callable(progress) else line.note)(epoch_of(epoch))
        if progress is True:
            line.show(call.link.share())

    try:
        try:
            return call.run(training, watch)
        finally:
            line.close(call.link.share())
    except BaseException:
        if out is not None and call.link.shouldStop():
            print(f"Stopped, and saved after the last whole epoch. Go on with resume={str(out)!r}", file=sys.stderr)
        raise


@_java.errors()
def load_data(**settings: Any) -> tuple[Part, Part | None]:
    """(X, y) of the training part and of any test part, for a `task` or for `data` in any format that fitdnn reads."""
    given = _java.settings(_java.texts(settings))
    known = [_java.type_of(".training.Options").TASK, *_java.type_of(".api.data.DataOptions").all()]
    if given.only(_java.type_of("java.util.ArrayList")(known)) != given:
        raise BadInput(f"load_data takes only the settings {', '.join(str(option.name()) for option in known)}")
    data = Call().run(lambda: _java.entry().load(given))
    return _samples.arrays(data.train()), _samples.arrays(data.test().get()) if data.test().isPresent() else None
