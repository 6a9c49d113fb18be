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
import time
from pathlib import Path

from common import DEBIAN_FASHION_MNIST, build, median_seconds, train

PAPER = (
    "-task Fashion-MNIST -N 100 -L 2 -D 100 -theta 0.5 -eta0 0.01 -eta1 10000 -training_noise -sigma 0.1"
    " -pixel_shift -diag_method uniform -number_of_epochs 1 -filename results.txt"
)
SOLVES_PER_EPOCH = 130_000
PIXELS = 784


def write_in_their_format(idx, folder):
    """Each image is a line of hexadecimal digits, and the labels of a batch are one line of digits."""
    folder.mkdir()
    for source, names in ("train", [f"train_{{}}_{i}" for i in range(1, 7)]), ("t10k", ["test_{}"]):
        images = gzip.decompress((idx / f"{source}-images-idx3-ubyte.gz").read_bytes())[16:]
        labels = gzip.decompress((idx / f"{source}-labels-idx1-ubyte.gz").read_bytes())[8:]
        for batch, name in enumerate(names):
            rows = range(10_000 * batch, 10_000 * (batch + 1))
            lines = (images[PIXELS * row : PIXELS * (row + 1)].hex() + "\n" for row in rows)
            (folder / (name.format("images") + ".txt")).write_text("".join(lines))
            (folder / (name.format("labels") + ".txt")).write_text("".join(str(labels[row]) for row in rows) + "\n")


def time_theirs(program, idx):
    """The seconds of one epoch, and those of one solve by the program's own account."""
    with tempfile.TemporaryDirectory() as root:
        write_in_their_format(idx, Path(root, "data-Fashion-MNIST"))
        work = Path(root, "work")
        work.mkdir()
        seen = {}
        one_thread = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
        with subprocess.Popen([program, *PAPER.split()], cwd=work, env=one_thread, stdout=subprocess.PIPE, text=True) as run:
            for line in run.stdout:
                for mark in "Begin training", "validation accuracy":
                    if mark in line:
                        seen.setdefault(mark, time.perf_counter())
        if run.returncode or len(seen) < 2:
            raise SystemExit(f"{program} did not finish an epoch")
        solving = re.search(r"solving the DDE or network \(in seconds\): (\S+)", (work / "results.txt").read_text())
        return seen["validation accuracy"] - seen["Begin training"], float(solving[1]) / SOLVES_PER_EPOCH


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path, help="the authors' classifier, compiled")
    parser.add_argument("--data", type=Path, default=DEBIAN_FASHION_MNIST, help="the four IDX files")
    arguments = parser.parse_args()
    build()
    epoch, solve = time_theirs(arguments.program.resolve(), arguments.data)
    print(f"authors: {epoch:.1f} s per epoch, {1e6 * solve:.0f} us per solve", flush=True)

    task = ("--task", "fashion-mnist", "--data", arguments.data)
    for threads in 1, 2:
        epochs, memory = train(*task, "--preset", "paper", "--score-train", "--epochs", 12, "--threads", threads)
        ours = median_seconds(epochs)
        print(f"paper preset, {threads} thread(s): {ours:.3f} s per epoch, {epoch / ours:.0f} times faster, {memory:.0f} MiB")

    started = time.perf_counter()
    train(*task, "--preset", "tuned")
    whole = time.perf_counter() - started
    print(f"a whole tuned run: {whole:.1f} s, {whole / epoch:.2f} of their epoch")

    epochs, _ = train(*task, "--hardware", "optoelectronic", "--samples", 10_000, "--epochs", 5, "--threads", 1)
    image = median_seconds(epochs, ["scoreSeconds"]) / 10_000
    print(f"scoring under optoelectronic: {1e6 * image:.1f} us per image, {solve / image:.1f} times faster than their solve")


if __name__ == "__main__":
    main()
