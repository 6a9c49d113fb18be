"""What the benchmarks share: running fitdnn, and letting programs take turns on the machine."""

import atexit
import json
import os
import signal
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

FITDNN = Path(__file__).resolve().parent.parent / "fitdnn"
DEBIAN_FASHION_MNIST = Path("/usr/share/datasets/fashion-mnist")
# The first epochs include Java's just-in-time compilation, which a run of 100 epochs pays once.
WARM_UP_EPOCHS = 2
WHOLE_EPOCH = "trainSeconds", "scoreSeconds"
UPDATES = ("trainSeconds",)
NARMA = "--task", "narma10", "--no-score-test"


class Pausable:
    """A program that runs only in its turns. A shared machine changes speed, and rivals must meet the same changes."""

    def __init__(self, command: Sequence[object], **options: Any) -> None:
        self.command = [*map(str, command)]
        self.process = subprocess.Popen(self.command, text=True, **options)
        # A paused program would otherwise outlive a benchmark that fails.
        atexit.register(self.process.kill)
        self.spent = 0.0
        self.resumed: float | None = time.perf_counter()
        self.pause()

    def seconds(self) -> float:
        """The time that it has been running."""
        return self.spent + (time.perf_counter() - self.resumed if self.resumed else 0)

    def pause(self) -> None:
        self.process.send_signal(signal.SIGSTOP)
        self.spent, self.resumed = self.seconds(), None

    def resume(self) -> None:
        self.resumed = time.perf_counter()
        self.process.send_signal(signal.SIGCONT)

    def failure(self) -> SystemExit:
        return SystemExit(f"{' '.join(self.command)} failed with exit code {self.process.returncode}")

    def run_for(self, seconds: float | None) -> bool:
        """Returns whether it has ended."""
        self.resume()
        try:
            if self.process.wait(seconds):
                raise self.failure()
        except subprocess.TimeoutExpired:
            pass
        self.pause()
        return self.process.returncode is not None

    def run_to_end(self) -> float:
        """Returns its peak resident memory in MiB."""
        self.resume()
        _, self.process.returncode, usage = os.wait4(self.process.pid, 0)
        if self.process.returncode:
            raise self.failure()
        self.pause()
        return float(usage.ru_maxrss) / 1024


class Training(Pausable):
    """`fitdnn train` in turns of two epochs or steps. The pause cuts the first, so only the second counts."""

    def __init__(
        self, turns: int, *options: object,
        java: str = "", launcher: str | Path = FITDNN, warm_up: int = WARM_UP_EPOCHS, rounds: str = "--epochs",
    ) -> None:
        self.warm_up = warm_up
        self.folder = tempfile.TemporaryDirectory()
        super().__init__(
            [launcher, "train", "--out", self.folder.name, rounds, warm_up + 2 * turns, *options],
            env={**os.environ, "FITDNN_OPTS": java},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        self.take_turn(warm_up)

    def take_turn(self, epochs: int = 2) -> None:
        self.resume()
        log = ""
        for line in self.process.stderr or ():
            log += line
            epochs -= line.startswith(("epoch", "step"))
            if not epochs:
                return self.pause()
        raise SystemExit(log)

    def finish(self, parts: Sequence[str] = WHOLE_EPOCH) -> float:
        """The mean seconds of those parts of an epoch."""
        self.peak_mebibytes = self.run_to_end()
        with self.folder:
            epochs = json.loads(Path(self.folder.name, "metrics.json").read_text())["epochs"]
        self.last_loss = epochs[-1]["trainLoss"]
        return statistics.fmean(sum(epoch[part] for part in parts) for epoch in epochs[self.warm_up + 1:][::2])


def take_turns(turns: int, *rivals: Callable[[], object]) -> None:
    """Calls each function in turn."""
    for _ in range(turns):
        for rival in rivals:
            rival()


def side_by_side(trainings: Mapping[str, Training], turns: int, parts: Sequence[str] = UPDATES) -> dict[str, float]:
    """The seconds of an epoch of each named training."""
    take_turns(turns, *(training.take_turn for training in trainings.values()))
    return {name: training.finish(parts) for name, training in trainings.items()}


def run_parts(usage: str, names: Sequence[str], *parts: Callable[..., None], **arguments: object) -> None:
    """Runs the named functions, or all."""
    every = {part.__name__: part for part in parts}
    if not set(names) <= set(every):
        raise SystemExit(usage)
    build()
    for name in names or every:
        every[name](**arguments)


def timed(*arguments: object, launcher: str | Path = FITDNN) -> float:
    """The seconds of one fitdnn command, from start to finish."""
    started = time.perf_counter()
    subprocess.run([launcher, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - started


def chain(folder: str, states: int, saturation: float = 0) -> Path:
    """Writes a device file: low-passes in a row, in front of a modulator. A saturation bends their rates."""
    rates = (
        f's{i} = "{states} * ({f"s{i - 1}" if i else "a"} - s{i}) - {saturation} * s{i}^3"' for i in range(states)
    )
    file = Path(folder, f"chain-{states}-{saturation}.toml")
    file.write_text(f'drive = "a"\noutput = "cos(tanh(s{states - 1}) - pi / 4)^2"\n[states]\n' + "\n".join(rates))
    return file


def build() -> None:
    """Lets the launcher build and store its classes, so that no measurement includes that."""
    timed("train", "--help")
