"""What the benchmarks share: running fitdnn, and letting programs take turns on the machine."""

import atexit
import json
import os
import signal
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

FITDNN = Path(__file__).resolve().parent.parent / "fitdnn"
DEBIAN_FASHION_MNIST = Path("/usr/share/datasets/fashion-mnist")
# The first epochs include Java's just-in-time compilation, which a run of 100 epochs pays once.
WARM_UP_EPOCHS = 2
WHOLE_EPOCH = "trainSeconds", "scoreSeconds"
UPDATES = ("trainSeconds",)


class Pausable:
    """A program that runs only in its turns. A shared machine changes speed, and rivals must meet the same changes."""

    def __init__(self, command, **options):
        self.process = subprocess.Popen([*map(str, command)], text=True, **options)
        # A paused program would otherwise outlive a benchmark that fails.
        atexit.register(self.process.kill)
        self.spent, self.resumed = 0, time.perf_counter()
        self.pause()

    def seconds(self):
        """The time that it has been running."""
        return self.spent + (time.perf_counter() - self.resumed if self.resumed else 0)

    def pause(self):
        self.process.send_signal(signal.SIGSTOP)
        self.spent, self.resumed = self.seconds(), None

    def resume(self):
        self.resumed = time.perf_counter()
        self.process.send_signal(signal.SIGCONT)

    def failure(self):
        return SystemExit(f"{' '.join(self.process.args)} failed with exit code {self.process.returncode}")

    def run_for(self, seconds):
        """Returns whether it has ended."""
        self.resume()
        try:
            if self.process.wait(seconds):
                raise self.failure()
        except subprocess.TimeoutExpired:
            pass
        self.pause()
        return self.process.returncode is not None

    def run_to_end(self):
        """Returns its peak resident memory in MiB."""
        self.resume()
        _, self.process.returncode, usage = os.wait4(self.process.pid, 0)
        if self.process.returncode:
            raise self.failure()
        self.pause()
        return usage.ru_maxrss / 1024


class Training(Pausable):
    """`fitdnn train` in turns of two epochs. The first of them is cut by the pause, so only the second counts."""

    def __init__(self, turns, *options, java="", launcher=FITDNN, warm_up=WARM_UP_EPOCHS):
        self.warm_up = warm_up
        self.folder = tempfile.TemporaryDirectory()
        super().__init__(
            [launcher, "train", "--out", self.folder.name, "--epochs", warm_up + 2 * turns, *options],
            env={**os.environ, "FITDNN_OPTS": java},
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
        )
        self.take_turn(warm_up)

    def take_turn(self, epochs=2):
        self.resume()
        log = ""
        for line in self.process.stderr:
            log += line
            epochs -= line.startswith("epoch")
            if not epochs:
                return self.pause()
        raise SystemExit(log)

    def finish(self, parts=WHOLE_EPOCH):
        """The mean seconds of those parts of an epoch."""
        self.peak_mebibytes = self.run_to_end()
        with self.folder:
            epochs = json.loads(Path(self.folder.name, "metrics.json").read_text())["epochs"]
        return statistics.mean(sum(epoch[part] for part in parts) for epoch in epochs[self.warm_up + 1:][::2])


def take_turns(turns, *rivals):
    """Calls each function in turn."""
    for _ in range(turns):
        for rival in rivals:
            rival()


def side_by_side(trainings, turns, parts=UPDATES):
    """The seconds of an epoch of each named training."""
    take_turns(turns, *(training.take_turn for training in trainings.values()))
    return {name: training.finish(parts) for name, training in trainings.items()}


def run_parts(usage, names, *parts, **arguments):
    """Runs the named functions, or all."""
    every = {part.__name__: part for part in parts}
    if not set(names) <= set(every):
        raise SystemExit(usage)
    build()
    for name in names or every:
        every[name](**arguments)


def timed(*arguments):
    """The seconds of one fitdnn command, from start to finish."""
    started = time.perf_counter()
    subprocess.run([FITDNN, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - started


def build():
    """Lets the launcher build and store its classes, so that no measurement includes that."""
    timed("train", "--help")
