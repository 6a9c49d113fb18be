#!/usr/bin/env python3
"""Times an experimenter's way on a simulated bench, against the ideal `train --task narma10`: experiment.py

It needs fitdnn's Python package. FITDNN_LAB names another lab file than devices/lab.toml.
"""

import os
import re
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from common import FITDNN, build, timed

STEPS = 6_000
CAPTURES = 3


def train(name: str, folder: Path, *options: object) -> float:
    """The seconds of a whole run. It prints them, with the share of the report's table of what the loops add."""
    command = [*map(str, [FITDNN, "train", "--task", "narma10", "--out", folder, *options])]
    java = "-Dorg.slf4j.simpleLogger.log.org.fitdnn.baseline.Comparison=debug"
    started = time.perf_counter()
    log = subprocess.run(command, env={**os.environ, "FITDNN_OPTS": java}, check=True, capture_output=True, text=True)
    seconds = time.perf_counter() - started
    (table,) = re.findall(r"the comparison took (\d+) ms", log.stderr)
    steps = len(re.findall(r"^step ", log.stderr, re.MULTILINE))
    print(f"{name}: {seconds:.1f} s for {steps} steps; the report's table takes {int(table) / 1e3 / seconds:.1%}")
    return seconds


def narma() -> NDArray[np.float64]:
    u, y = np.random.default_rng(1).uniform(0, 0.5, STEPS), np.zeros(STEPS)
    for t in range(10, STEPS):
        y[t] = 0.3 * y[t - 1] + 0.05 * y[t - 1] * y[t - 10:t].sum() + 1.5 * u[t - 9] * u[t] + 0.1
    return np.column_stack([u, y])


def measure(folder: Path, lab: object) -> float:
    table, volts, trace = folder / "rows.csv", folder / "volts", folder / "trace.csv"
    np.savetxt(table, narma(), delimiter=",", header="u,y", comments="")
    timed("export", folder / "lab", "--format", "volts", "--input", table, "--out", volts)
    timed("rehearse", volts, "--lab", lab, "--out", trace)
    return timed("measure", volts, "--trace", trace, "--out", folder / "measured")


def tuning_step(folder: Path, lab: object) -> float:
    """The time from one capture's end to the next one's start. The first includes Java's compiler, and is left out."""
    import fitdnn

    model, rows = fitdnn.load(folder / "measured" / "model.safetensors"), narma()
    bench, moments = fitdnn.simulated_bench(model, str(lab)), []

    def instrument(volts: dict[str, NDArray[np.float64]]) -> tuple[ArrayLike, ArrayLike]:
        moments.append(time.perf_counter())
        recording = bench(volts)
        moments.append(time.perf_counter())
        return recording

    fitdnn.tune(model, instrument, rows[:, :1], rows[:, 1], captures=CAPTURES, out=folder / "tuned", progress=False)
    return statistics.fmean(start - end for end, start in zip(moments[3::2], moments[4::2]))


def run(folder: Path) -> None:
    """Leaves the ideal run in the folder `ideal`."""
    lab = os.environ.get("FITDNN_LAB") or FITDNN.parent / "devices" / "lab.toml"
    ideal = train("train --task narma10", folder / "ideal")

    def show(name: str, seconds: float) -> None:
        print(f"{name}: {seconds:.1f} s, {seconds / ideal:.2f} times as long as the ideal training")

    show("train --lab", train("the same with --lab and N = 20", folder / "lab", "--lab", lab, "--nodes", 20))
    show(f"measure of {STEPS:,} steps", measure(folder, lab))
    show("a step of tune", tuning_step(folder, lab))


if __name__ == "__main__":
    build()
    with tempfile.TemporaryDirectory() as name:
        run(Path(name))
