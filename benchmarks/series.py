#!/usr/bin/env python3
"""Times series. Name the parts to run: whole, slots, profiles, stream; by default, all.

`slots` needs a C compiler, and `stream` needs ReservoirPy.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import FITDNN, UPDATES, Training, run_parts, side_by_side, timed

POINTS = 5
NARMA = "--task", "narma10", "--no-score-test"
SOLVER = "--solver", f"collocation:points={POINTS}"
# An epoch is 100 updates on 32 windows of 80 steps, and a step has 50 slots.
UPDATES_PER_EPOCH = 100
SLOTS_PER_EPOCH = UPDATES_PER_EPOCH * 32 * 80 * 50
TURNS = 10
WARM_UP_EPOCHS = 8
HERE = Path(__file__).resolve().parent


def whole() -> None:
    with tempfile.TemporaryDirectory() as folder:
        seconds = sorted(timed("train", "--task", "narma10", "--out", folder, "--overwrite") for _ in range(3))
    print("train --task narma10:", ", ".join(f"{each:.1f} s" for each in seconds))


def copies(program: Path, count: int) -> float:
    """The seconds of an epoch in the slowest of so many processes. Two show what the second core is worth."""
    running = [subprocess.Popen([program, str(UPDATES_PER_EPOCH)], stdout=subprocess.PIPE) for _ in range(count)]
    return max(float(process.communicate()[0].split()[0]) for process in running)


def slots() -> None:
    def training(threads: int, *options: object, warm_up: int = WARM_UP_EPOCHS) -> Training:
        return Training(TURNS, *options, *SOLVER, "--threads", threads, warm_up=warm_up)

    bare = "--task", "sine1", "--nodes", 50, "--layers", 80, "--delays", "20,40,51,70", "--polish", 0, "--rate", 1e-4
    trainings = {
        "a series": (training(1, *NARMA), SLOTS_PER_EPOCH),
        "a series on two threads": (training(2, *NARMA), SLOTS_PER_EPOCH),
        "two layers on pictures": (training(1, "--loops", 4, "--no-score-test", warm_up=40), 6_000 * 200),
        "80 layers on one input": (training(1, *bare, warm_up=40), 401 * 80 * 50),
    }
    plain, paired = [], []
    with tempfile.TemporaryDirectory() as folder:
        program = Path(folder, "plain")
        flags = "-O3", "-march=native", "-ffast-math", f"-DPOINTS={POINTS}"
        subprocess.run(["cc", *flags, HERE / "plain_loop.c", "-o", program, "-lm"], check=True)
        for _ in range(TURNS):
            plain.append(copies(program, 1))
            paired.append(copies(program, 2))
            for each, _ in trainings.values():
                each.take_turn()
    times = {name: each.finish(UPDATES) / count for name, (each, count) in trainings.items()}
    times["the plain C loop"] = statistics.mean(plain) / SLOTS_PER_EPOCH
    for name, seconds in times.items():
        ratio = times["a series"] / seconds
        print(f"{name}: {1e9 * seconds:.1f} ns per slot; a series takes {ratio:.2f} times as long")
    print(f"two copies of the C loop: {2 * sum(plain) / sum(paired):.2f} times the throughput of one")


def profiles() -> None:
    names = "ideal", "passive", "optoelectronic"
    times = side_by_side({name: Training(2, *NARMA, "--hardware", name, "--threads", 1) for name in names}, 2)
    for name, seconds in times.items():
        ratio = seconds / times["ideal"]
        print(f"{name}: {1e9 * seconds / SLOTS_PER_EPOCH:.0f} ns per slot, {ratio:.1f} times the ideal")


def stream() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import numpy
    from reservoirpy.nodes import Reservoir, Ridge

    inputs = numpy.random.default_rng(1).uniform(0, 0.5, (50_000, 1))
    peer = (Reservoir(50, sr=0.9, seed=1) >> Ridge(1e-6)).fit(inputs[:5_000], inputs[:5_000])

    def theirs(steps: int, chunk: int) -> float:
        started = time.perf_counter()
        if chunk > 1:
            peer.run(inputs[:steps])
        else:
            for step in inputs[:steps]:
                peer.step(step)
        return time.perf_counter() - started

    with tempfile.TemporaryDirectory() as folder:
        timed("train", "--task", "narma10", "--out", folder)
        java = "java", f"@{FITDNN.parent}/config/java-options", "-cp", f"{FITDNN.parent}/target/lib/*"
        pipe = subprocess.PIPE
        with subprocess.Popen([*java, HERE / "Stream.java", folder], stdin=pipe, stdout=pipe, text=True) as predictor:

            def ours(steps: int, chunk: int) -> float:
                assert predictor.stdout
                print(steps, chunk, file=predictor.stdin, flush=True)
                return float(predictor.stdout.readline())

            for chunk in len(inputs), 1:
                rounds = [(theirs(len(inputs), chunk), ours(len(inputs), chunk)) for _ in range(WARM_UP_EPOCHS + TURNS)]
                slow, quick = (len(inputs) / statistics.mean(times) for times in zip(*rounds[WARM_UP_EPOCHS:]))
                print(f"{chunk} in a call: {quick:,.0f} steps/s, ReservoirPy {slow:,.0f}, ratio {quick / slow:.1f}")


if __name__ == "__main__":
    run_parts(__doc__, sys.argv[1:], whole, slots, profiles, stream)
