#!/usr/bin/env python3
"""Times series. Name the parts to run: slots, step, profiles, states, stream; by default, all.

`slots` and `step` need a C compiler, and `stream` needs ReservoirPy.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import FITDNN, NARMA, UPDATES, Training, chain, run_parts, side_by_side, timed

POINTS = 5
SOLVER = "--solver", f"collocation:points={POINTS}"
# An epoch is 100 updates on 32 windows of 80 steps, and a step has 50 slots.
UPDATES_PER_EPOCH = 100
SLOTS_PER_EPOCH = UPDATES_PER_EPOCH * 32 * 80 * 50
TURNS = 10
WARM_UP_EPOCHS = 8
SAMPLED_STEPS = 21
HERE = Path(__file__).resolve().parent


def compiled(source: str, folder: str) -> Path:
    program = Path(folder, "plain")
    flags = "-O3", "-march=native", "-ffast-math", f"-DPOINTS={POINTS}"
    subprocess.run(["cc", *flags, HERE / source, "-o", program, "-lm"], check=True)
    return program


def copies(program: Path, count: int, work: int = UPDATES_PER_EPOCH) -> float:
    """The seconds of the slowest of so many processes. Two show what the second core is worth."""
    running = [subprocess.Popen([program, str(work)], stdout=subprocess.PIPE) for _ in range(count)]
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
        program = compiled("plain_loop.c", folder)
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


def step() -> None:
    """The first steps of Gauss-Newton take a sample of the series, so the turns begin after them."""
    turns = 3
    one, two = (
        Training(turns, *NARMA, *SOLVER, "--threads", threads, warm_up=SAMPLED_STEPS, rounds="--polish")
        for threads in (1, 2)
    )
    plain, paired = [], []
    with tempfile.TemporaryDirectory() as folder:
        program = compiled("plain_step.c", folder)
        for _ in range(turns):
            plain.append(copies(program, 1, 1))
            one.take_turn()
            paired.append(copies(program, 2, 1))
            two.take_turn()
    ours, limit = one.finish(UPDATES), statistics.mean(plain)
    print(f"a Gauss-Newton step: {ours:.2f} s, the C loop {limit:.2f} s, so {limit / ours:.0%} of its speed")
    print(f"two threads: {ours / two.finish(UPDATES):.2f} times as fast")
    print(f"two copies of the C loop: {2 * sum(plain) / sum(paired):.2f} times the throughput of one")


def states() -> None:
    """Devices of 3 and 12 states at one resolution. The longer has four times the rates, and the same output."""
    short = *NARMA, *"--solver trapezoid:substeps=8 --batch-size 16 --window 20 --washout 10 --ridge 0".split()
    for kind, saturation in ("linear", 0), ("saturating", 0.1):
        with tempfile.TemporaryDirectory() as folder:
            trainings = {
                str(count): Training(
                    1, *short, "--threads", 1, "--neuron", f"device:{chain(folder, count, saturation)}", warm_up=3
                )
                for count in (3, 12)
            }
            times = side_by_side(trainings, 1)
        print(f"12 {kind} states take {times['12'] / times['3']:.1f} times as long as 3")


def profiles() -> None:
    names = "ideal", "passive", "optoelectronic"
    times = side_by_side({name: Training(2, *NARMA, "--hardware", name, "--threads", 1) for name in names}, 2)
    for name, seconds in times.items():
        ratio = seconds / times["ideal"]
        print(f"{name}: {1e9 * seconds / SLOTS_PER_EPOCH:.0f} ns per slot, {ratio:.1f} times the ideal")


def stream() -> None:
    with tempfile.TemporaryDirectory() as folder:
        timed("train", "--task", "narma10", "--out", folder)
        stream_of(Path(folder))


def stream_of(run: Path) -> None:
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

    java = "java", f"@{FITDNN.parent}/config/java-options", "-cp", f"{FITDNN.parent}/target/lib/*"
    pipe = subprocess.PIPE
    with subprocess.Popen([*java, HERE / "Stream.java", run], stdin=pipe, stdout=pipe, text=True) as predictor:

        def ours(steps: int, chunk: int) -> float:
            assert predictor.stdout
            print(steps, chunk, file=predictor.stdin, flush=True)
            return float(predictor.stdout.readline())

        for chunk in len(inputs), 1:
            for _ in range(WARM_UP_EPOCHS):
                ours(len(inputs), chunk)
            rounds = [(theirs(len(inputs), chunk), ours(len(inputs), chunk)) for _ in range(4)]
            slow, quick = (len(inputs) / statistics.mean(times) for times in zip(*rounds))
            print(f"one stream, {chunk:,} in a call: {quick:,.0f} steps/s, {quick / slow:.1f} times ReservoirPy's")


if __name__ == "__main__":
    run_parts(__doc__, sys.argv[1:], slots, step, profiles, states, stream)
