"""A real bench in a few captures."""

import os
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _java
from ._calls import Call, Epoch, epoch_of
from ._errors import BadInput
from ._java import Floats
from ._launch import PathLike
from ._model import Model, load
from ._report import Report
from ._training import Progress, Run

Instrument = Callable[[dict[str, Floats]], tuple[ArrayLike, ArrayLike]]
"""Plays the volts of `drive`, `M_1`, `M_2` and so on, and returns the oscilloscope's times in seconds and its volts."""


class Tuning(Run):
    """A run whose epochs are captures. Its model and its scores are those of the best one."""

    def __init__(self, java: Any, folder: Path) -> None:
        best = epoch_of(java.bestCapture().get())
        self.model = Model(java.model())
        self.scores = {key: value for key, value in best.items() if key.startswith(("validation", "misfit"))}
        self.epochs = [epoch_of(capture) for capture in java.captures()]
        self.best = int(best["epoch"])
        """The number of that capture, from 1."""
        self.folder = folder
        self._sources = None
        page = folder / "report.html"
        self._report = Report(page.read_text(encoding="utf-8")) if page.exists() else None

    def __repr__(self) -> str:
        return f"<fitdnn.Tuning of {len(self.epochs)} captures: {self.scores}>"


@_java.errors()
def tune(
    model: Model | Run | PathLike, instrument: Instrument, X: Any, y: Any = None, captures: int = 20, *,
    sequence: Any = None, out: PathLike | None = None, overwrite: bool = False, resume: PathLike | None = None,
    progress: Progress = True, threads: int = 0,
) -> Tuning:
    """Plays X on a bench, fits the twin to the recording, and takes a step towards y; and so on, capture by capture.

    model: one that was trained with `lab`.
    y: the targets, unless the model forecasts X.
    captures: the instrument is called so many times, less those that a resumed folder holds.
    out: the folder in which all is saved after each capture; by default a new one under runs.
    resume: the folder of an earlier call. Pass the same arrays again.
    progress: False for silence, or a function that is given each capture's record.
    """
    if not isinstance(captures, (int, np.integer)) or captures < 1:
        raise BadInput(f"captures must be a whole number from 1, not {captures!r}")
    if resume is not None and (overwrite or (out is not None and os.path.abspath(out) != os.path.abspath(resume))):
        raise BadInput("resume goes on in its own folder; leave out out and overwrite")
    start = _model_of(model)
    horizon = int(start.settings.get("horizon", 0)) if y is None else 0
    if y is None and not horizon:
        raise BadInput("tune needs the targets y")
    rows = start._dataset(X, y, sequence, horizon)
    settings, tunings = _java.settings({"threads": str(threads)}), _java.type_of(".hardware.BenchTuning")
    if resume is not None:
        folder, tuning = Path(resume), tunings.resume(_java.entry(), _java.path(resume), rows, settings)
    else:
        tuning = tunings.of(_java.entry(), start.java.withSettings(settings), rows)
        folder = _new_folder() if out is None else Path(out)
        tuning.savingIn(_java.path(folder), overwrite)
    folder = folder.resolve()
    try:
        while len(tuning.captures()) < captures:
            capture = _capture(instrument(_volts(tuning.next())))
            # With something to watch, Ctrl-C waits until the capture has been saved.
            record = epoch_of(Call().run(lambda: tuning.take(capture), lambda: None))
            if progress:
                (progress if callable(progress) else _show)(record)
    except BaseException:
        if len(tuning.captures()):
            print(f"Stopped, and saved after the last capture. Go on with resume={str(folder)!r}", file=sys.stderr)
        raise
    finally:
        _java.type_of(".cli.internal.python.Pages").tuning(_java.path(folder), tuning)
    for warning in tuning.warnings():
        warnings.warn(str(warning), stacklevel=3)
    return Tuning(tuning, folder)


@_java.errors()
def simulated_bench(model: Model | Run | PathLike, lab: PathLike, device: int = 1) -> Instrument:
    """As the command `fitdnn rehearse`: an instrument whose bench is drawn within the errors of a lab file."""
    stated = _java.type_of(".hardware.Labs").read(_java.entry(), _java.path(lab))
    bench = _java.type_of(".hardware.SimulatedBench")(_java.entry(), _model_of(model).java, stated, device)

    @_java.errors()
    def play(volts: Mapping[str, ArrayLike]) -> tuple[Floats, Floats]:
        channels = _java.type_of("java.util.HashMap")({name: _java.doubles(each) for name, each in volts.items()})
        times, recorded = _java.floats(_java.type_of(".cli.internal.python.Bulk").samples(bench.apply(channels)))
        return times, recorded

    return play


def _model_of(given: Model | Run | PathLike) -> Model:
    return given.model if isinstance(given, Run) else given if isinstance(given, Model) else load(given)


def _new_folder() -> Path:
    os.makedirs("runs", exist_ok=True)
    return Path(tempfile.mkdtemp(prefix=time.strftime("tune-%Y%m%d-%H%M%S-"), dir="runs"))


def _volts(playback: Any) -> dict[str, Floats]:
    return {str(name): _java.floats(samples) for name, samples in playback.volts().items()}


def _capture(answer: Any) -> Any:
    try:
        times, volts = (np.asarray(part, dtype=np.float64) for part in answer)
    except (TypeError, ValueError):
        raise BadInput("the instrument must return two arrays: the oscilloscope's times, and its volts") from None
    if times.ndim != 1 or times.shape != volts.shape:
        raise BadInput(
            f"the instrument's times and volts must be rows of one length, not {times.shape} and {volts.shape}"
        )
    return _java.type_of(".hardware.Capture").at(_java.doubles(times), _java.doubles(volts))


def _show(capture: Epoch) -> None:
    scores = [f"{key} {value:.4g}" for key, value in capture.items() if key.startswith(("validation", "misfit"))]
    print("  ".join([f"capture {capture['epoch']}", *scores]), file=sys.stderr, flush=True)
