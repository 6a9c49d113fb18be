#!/usr/bin/env python3
"""Measures fitdnn against itself: costs.py [PART ...]

The parts are kernels, size, links, parts, rows, start and jobs; by default, all.
"""

import random
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from common import FITDNN, UPDATES, Pausable, Training, run_parts, side_by_side, take_turns, timed

PAPER = "--task", "fashion-mnist", "--preset", "paper", "--threads", 1
TURNS = 5
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
# Multiply-adds of the input and output layers and of about 5,000 links, in 60,000 updates and 70,000 scores.
EPOCH_FLOP = 2 * (60_000 * (2 * 78_500 + 3 * 1_010 + 4 * 5_000) + 70_000 * (78_500 + 1_010 + 2 * 5_000))


def kernels() -> None:
    widths = {"widest vectors": "-XX:+UseFMA", "AVX2": "-XX:UseAVX=2", "scalar": "-XX:MaxVectorSize=8"}
    trainings = {name: Training(3, *PAPER, "--score-train", java=java) for name, java in widths.items()}
    take_turns(3, *(training.take_turn for training in trainings.values()))
    for name, java in widths.items():
        options = ["--add-modules=jdk.incubator.vector", "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0", java]
        command = ["java", *options, "-cp", f"{FITDNN.parent}/target/lib/*", f"{FITDNN.parent}/benchmarks/Peak.java"]
        peak = float(subprocess.run(command, check=True, capture_output=True).stdout)
        epoch = trainings[name].finish()
        print(f"{name}: {epoch:.2f} s per epoch, peak {peak:.0f} GFLOP/s, share {EPOCH_FLOP / 1e9 / epoch / peak:.0%}")


def size() -> None:
    for nodes, layers, loops in (1000, 2, 5), (10_000, 2, 5), (1000, 20, 5), (10_000, 20, 5), (1000, 20, 50):
        turns = 2 + 100_000 // (nodes * layers)
        training = Training(
            *(turns, "--task", "sine1", "--polish", 0, "--delays", "equidistant", "--solver", "collocation:points=3"),
            *("--rate", 1e-4, "--nodes", nodes, "--layers", layers, "--loops", loops, "--threads", 1),
        )
        nanoseconds = 1e9 * training.finish(UPDATES) / 401 / nodes / layers
        memory = training.peak_mebibytes
        print(f"N={nodes} L={layers} D={loops}: {nanoseconds:.1f} ns per sample and slot, {memory:.0f} MiB")


def links() -> None:
    """Series, which the general engine runs. A window has the same number of steps whatever the period."""
    for period, loops in (500, 4), (2_000, 4), (8_000, 4), (500, 16), (500, 64):
        delays = ",".join(str(period + 1 + 5 * loop) for loop in range(loops))
        training = Training(
            *(1, "--task", "narma10", "--nodes", period, "--delays", delays, "--solver", "collocation:points=3"),
            *("--window", 4, "--washout", 1, "--batch-size", 16, "--samples", 300, "--ridge", 0, "--rate", 1e-4),
            *("--no-score-test", "--threads", 1),
        )
        nanoseconds = 1e9 * training.finish(UPDATES) / (100 * 16 * 4 * period)
        print(f"T={period} D={loops}: {nanoseconds:.1f} ns per step and slot, {training.peak_mebibytes:.0f} MiB")


def parts() -> None:
    plugin = FITDNN.parent / "plugin-template/target"
    variants = {
        "backprop": (),
        "adjoint": ("--estimator", "adjoint"),
        "classical": ("--estimator", "classical"),
        "a formula": ("--neuron", "expr:0.9*sin(a+0.2)^2"),
        **({"a plug-in": ("--neuron", "softsign", "--plugins", str(plugin))} if plugin.exists() else {}),
    }
    times = side_by_side({name: Training(TURNS, *PAPER, *options) for name, options in variants.items()}, TURNS)
    for name, seconds in times.items():
        print(f"{name}: {seconds / times['backprop']:.2f} of the time of backprop with sin")


def rows() -> None:
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        for count in 60_000, 200_000, 600_000:
            lines = (",".join(f"{random.gauss(0, 1):.4f}" for _ in range(20)) + f",{i % 3}\n" for i in range(count))
            table.write_text("".join(lines))
            out = Path(folder, str(count))
            run = Pausable([FITDNN, "train", "--data", table, "--label", "last", "--epochs", 1, "--out", out], **QUIET)
            memory = run.run_to_end()
            print(f"{count} rows of 20 columns, read and trained on once: {run.seconds():.1f} s, {memory:.0f} MiB")


def start() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(f"train on the sample: {timed('train', '--out', folder):.1f} s")
        image = Path(__file__).parent.parent / "docs/pictures/signals.png"
        print(f"predict one picture: {min(timed('predict', folder, image) for _ in range(3)):.2f} s")
        print(f"data on Fashion-MNIST: {min(timed('data', '--task', 'fashion-mnist') for _ in range(3)):.2f} s")


def jobs() -> None:
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text('task = "fashion-mnist"\n[grid]\nseed = [1, 2, 3, 4]\n')

        def sweep(name: str, *options: object) -> Pausable:
            return Pausable([FITDNN, "sweep", study, "--out", Path(folder, name), *options], **QUIET)

        one, two = sweep("one", "--jobs", 1), sweep("two", "--jobs", 2)
        # Separate processes share only the machine, so they show what its second core is worth during this run.
        shards = [sweep("shards", "--jobs", 1, "--shard", f"{shard}/2") for shard in (1, 2)]
        with ThreadPoolExecutor(len(shards)) as together:
            while not all([one.run_for(6), two.run_for(3), *together.map(Pausable.run_for, shards, (3, 3))]):
                pass
        print(f"two jobs: {one.seconds() / two.seconds():.2f} times the throughput of one")
        print(f"two processes of one job: {one.seconds() / max(shard.seconds() for shard in shards):.2f}")


if __name__ == "__main__":
    run_parts(__doc__, sys.argv[1:], kernels, size, links, parts, rows, start, jobs)
