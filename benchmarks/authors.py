#!/usr/bin/env python3
"""Times fitdnn beside the authors' program, in one run, on Fashion-MNIST at the paper's settings.

An epoch is 60,000 updates, then scoring all 70,000 images. Loading the data is left out on both sides.
"""

import argparse
import gzip
import os
import re
import subprocess
import tempfile
import threading
from pathlib import Path

from common import DEBIAN_FASHION_MNIST, Pausable, Training, build, take_turns, timed

PAPER = (
    "-task Fashion-MNIST -N 100 -L 2 -D 100 -theta 0.5 -eta0 0.01 -eta1 10000 -training_noise -sigma 0.1"
    " -pixel_shift -diag_method uniform -number_of_epochs 1 -filename results.txt"
)
SOLVES_PER_EPOCH = 130_000
PIXELS = 784
TURNS = 16
SECONDS_PER_TURN = 7
ANALOGUE_IMAGES = 9_000


def write_in_their_format(idx: Path, folder: Path) -> None:
    """Each image is a line of hexadecimal digits, and the labels of a batch are one line of digits."""
    folder.mkdir()
    for source, names in ("train", [f"train_{{}}_{i}" for i in range(1, 7)]), ("t10k", ["test_{}"]):
        images = gzip.decompress((idx / f"{source}-images-idx3-ubyte.gz").read_bytes())[16:]
        labels = gzip.decompress((idx / f"{source}-labels-idx1-ubyte.gz").read_bytes())[8:]
        for batch, name in enumerate(names):
            rows = range(10_000 * batch, 10_000 * (batch + 1))
            lines = (images[PIXELS * row:PIXELS * (row + 1)].hex() + "\n" for row in rows)
            (folder / (name.format("images") + ".txt")).write_text("".join(lines))
            (folder / (name.format("labels") + ".txt")).write_text("".join(str(labels[row]) for row in rows) + "\n")


class Theirs(Pausable):
    def __init__(self, program: Path, idx: Path, root: Path) -> None:
        write_in_their_format(idx, root / "data-Fashion-MNIST")
        self.work = root / "work"
        self.work.mkdir()
        one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        super().__init__([program, *PAPER.split()], cwd=self.work, env=one_thread, stdout=subprocess.PIPE)
        self.marks: dict[str, float] = {}
        self.reader = threading.Thread(target=self.note_marks)
        self.reader.start()

    def note_marks(self) -> None:
        for line in self.process.stdout or ():
            for mark in "Begin training", "validation accuracy":
                if mark in line:
                    self.marks.setdefault(mark, self.seconds())

    def finish(self) -> tuple[float, float]:
        """The seconds of one epoch, and those of one solve by the program's own account."""
        self.run_for(None)
        self.reader.join()
        results = (self.work / "results.txt").read_text()
        solving = re.findall(r"solving the DDE or network \(in seconds\): (\S+)", results)[0]
        return self.marks["validation accuracy"] - self.marks["Begin training"], float(solving) / SOLVES_PER_EPOCH


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the authors' classifier, compiled")
    parser.add_argument("--data", type=Path, default=DEBIAN_FASHION_MNIST, help="the four IDX files")
    arguments = parser.parse_args()
    build()
    task = "--task", "fashion-mnist", "--data", arguments.data
    with tempfile.TemporaryDirectory() as root:
        tuned = Path(root, "tuned")
        whole = timed("train", *task, "--out", tuned)
        theirs = Theirs(arguments.program.resolve(), arguments.data, Path(root))
        recipe = *task, "--preset", "paper", "--score-train"
        paper = {threads: Training(TURNS, *recipe, "--threads", threads) for threads in (1, 2)}
        # Little is left to train on, since only the scoring of the tuned network is timed.
        analogue = Training(
            *(TURNS, "--init", tuned, "--hardware", "optoelectronic", "--rate", 5e-4, "--threads", 1),
            *("--samples", round(ANALOGUE_IMAGES / 0.9), "--validation", 0.9, "--no-score-test"),
        )
        our_turns = [each.take_turn for each in (*paper.values(), analogue)]
        take_turns(TURNS, lambda: theirs.run_for(SECONDS_PER_TURN), *our_turns)
        epoch, solve = theirs.finish()
        print(f"authors: {epoch:.1f} s per epoch, {1e6 * solve:.0f} us per solve")
        for threads, training in paper.items():
            ours, memory = training.finish(), training.peak_mebibytes
            print(f"{threads} thread(s): {ours:.3f} s per epoch, {epoch / ours:.0f} times faster, {memory:.0f} MiB")
        print(f"a whole tuned run: {whole:.1f} s, {epoch / whole:.1f} times faster than their epoch")
        image = analogue.finish(["scoreSeconds"]) / ANALOGUE_IMAGES
        print(f"optoelectronic: {1e6 * image:.0f} us to score an image, {solve / image:.1f} times faster than theirs")


if __name__ == "__main__":
    main()
