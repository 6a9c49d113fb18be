"""Runs long work in Java, while the caller's thread plays the bench, shows progress and hears Ctrl-C."""

import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _java
from ._errors import BadInput
from ._java import Floats

Epoch = dict[str, float]
POLL_MILLISECONDS = 100


@dataclass(frozen=True)
class Signals:
    """What a bench plays, from rest, for one input or for steps of a series.

    a = drive + bias + Σ modulations[d] · x(t − delays[d] · theta)

    Each signal has one value for each slot, and is held through it. With several neurons, drive and bias have a row
    for each.
    """

    drive: Floats
    bias: Floats
    modulations: Floats
    """One row for each loop."""
    delays: NDArray[Any]
    """In slots; integers unless a loop lies off the grid."""
    theta: float
    """The length of a slot, in model time."""
    nodes: int
    """How many nodes are read out in a period: those of the last layer."""
    periods: int
    """How many equally long steps follow each other."""
    sources: NDArray[Any]
    """For each loop, the neuron that feeds it, from 0."""
    targets: NDArray[Any]
    """And the neuron that it feeds."""

    @staticmethod
    def of(equation: Any) -> "Signals":
        schedule = equation.schedule()
        neurons = len(schedule.neurons())
        steps = _java.floats(_java.type_of(".cli.internal.python.Bulk").steps(equation))
        delays = np.array([loop.delay() for loop in schedule.loops()])
        return Signals(
            by_neuron(steps[:neurons]), by_neuron(steps[neurons:2 * neurons]), steps[2 * neurons:],
            delays if (delays % 1).any() else delays.astype(int), float(schedule.theta()), int(schedule.readoutNodes()),
            int(equation.periods()), np.array([loop.from_() for loop in schedule.loops()], dtype=int),
            np.array([loop.to() for loop in schedule.loops()], dtype=int),
        )


def by_neuron(rows: Floats) -> Floats:
    """A single neuron needs no axis."""
    return rows.ravel() if len(rows) == 1 else rows


Bench = Callable[[Signals], ArrayLike]
"""Returns x at the end of each slot: of all slots, in the shape of `drive`, or of each period's read-out nodes."""


def by_period(measured: ArrayLike, signals: Signals) -> Floats:
    """What a bench returned, with one row for each period, and in that one neuron after another."""
    x = np.asarray(measured, dtype=np.float64)
    if not np.isfinite(x).all():
        raise BadInput(f"the bench must return finite numbers, not {x!r}")
    if x.shape == signals.drive.shape:
        by_neurons = x.reshape(-1, signals.periods, x.shape[-1] // signals.periods)
        return by_neurons.swapaxes(0, 1).reshape(signals.periods, -1)
    if x.shape in ((signals.periods * signals.nodes,), (signals.periods, signals.nodes)):
        return x.reshape(signals.periods, -1)
    raise BadInput(
        f"the bench returned {x.size} values in the shape {x.shape}, not {signals.drive.shape} for all slots"
        f" or {(signals.periods, signals.nodes)} for the read-out"
    )


class Call:
    """One piece of work. Pass `link` to Java as its progress, and use `fitdnn`, which knows the bench."""

    def __init__(self, bench: Bench | None = None) -> None:
        self.bench = bench
        self.link = _java.type_of(".cli.internal.python.Link")()
        self.fitdnn = _java.entry()
        if bench is not None:
            self.fitdnn = _java.type_of(".Fitdnn").create(_java.type_of(".cli.internal.python.BenchModule")(self.link))

    def run(self, work: Callable[[], Any], watch: Callable[[], None] | None = None) -> Any:
        """Work that is watched is a training. When that is stopped, we wait until it has saved itself."""
        result: Future[Any] = Future()

        def in_thread() -> None:
            try:
                result.set_result(work())
            except BaseException as error:
                result.set_exception(error)
            finally:
                self.link.end()
                _java.type_of("java.lang.Thread").detach()

        thread = threading.Thread(target=in_thread, daemon=True)
        thread.start()
        try:
            self._serve(watch or (lambda: None))
        except BaseException:
            self.link.stop()
            if watch is not None:
                thread.join()
            raise
        return result.result()

    def _serve(self, watch: Callable[[], None]) -> None:
        ended = False
        while not ended:
            equation = self.link.nextSignals(POLL_MILLISECONDS)
            ended = self.link.hasEnded()
            _java.pass_on_logs()
            for notice in self.link.newNotices():
                print(notice, file=sys.stderr, flush=True)
            watch()
            if equation is not None and self.bench is not None:
                signals = Signals.of(equation)
                self.link.answer(_java.doubles(by_period(self.bench(signals), signals)))


def epoch_of(epoch: Any) -> Epoch:
    return {str(key): int(value) if key == "epoch" else float(value) for key, value in epoch.asMap().items()}


class ProgressLine:
    """One line that rewrites itself, or in a log file a line now and then. A short run shows none."""

    QUIET_SECONDS = 1.0

    def __init__(self) -> None:
        self.in_place = sys.stderr.isatty() or "ipykernel" in sys.modules
        self.started = time.monotonic()
        self.due = self.started + self.QUIET_SECONDS
        self.latest = ""
        self.steps = 0
        self.width = 0

    def note(self, epoch: Epoch) -> None:
        hidden = "epoch", "penalty", "damping", "trainSeconds", "scoreSeconds"
        scores = [f"{key} {value:.4g}" for key, value in epoch.items() if key not in hidden]
        self.steps += "heldOutLoss" in epoch
        self.latest = "  ".join([f"step {self.steps}" if self.steps else f"epoch {epoch['epoch']}", *scores])

    def show(self, share: float) -> None:
        if time.monotonic() >= self.due:
            self.due = time.monotonic() + (0.2 if self.in_place else 10)
            self._write(share)

    def close(self, share: float) -> None:
        if self.width:
            self._write(share)
            print(end="\n" * self.in_place, file=sys.stderr)

    def _write(self, share: float) -> None:
        line = f"{share:4.0%}  {time.monotonic() - self.started:.0f} s  {self.latest}"
        self.width = max(self.width, len(line))
        print("\r" + line.ljust(self.width) if self.in_place else line + "\n", end="", file=sys.stderr, flush=True)
