#!/usr/bin/env python3
"""Measures fitdnn against itself. Name the parts to run: kernels, size, parts, rows, start, jobs; by default, all."""

import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from common import FITDNN, build, median_seconds, train

PAPER = "--task", "fashion-mnist", "--preset", "paper", "--threads", 1
TRAINING = ["trainSeconds"]
# Multiply-adds of the input and output layers and of about 5,000 links, in 60,000 updates and 70,000 scores.
EPOCH_FLOP = 2 * (60_000 * (2 * 78_500 + 3 * 1_010 + 4 * 5_000) + 70_000 * (78_500 + 1_010 + 2 * 5_000))


def timed(*arguments):
    started = time.perf_counter()
    subprocess.run([FITDNN, *map(str, arguments)], check=True, capture_output=True)
    return time.perf_counter() - started


def kernels():
    for name, java in ("widest vectors", "-XX:+UseFMA"), ("AVX2", "-XX:UseAVX=2"), ("scalar", "-XX:MaxVectorSize=8"):
        options = ["--add-modules=jdk.incubator.vector", "-Djdk.incubator.vector.VECTOR_ACCESS_OOB_CHECK=0", java]
        command = ["java", *options, "-cp", FITDNN.parent / "target/lib/*", Path(__file__).with_name("Peak.java")]
        peak = float(subprocess.run(command, check=True, capture_output=True).stdout)
        epoch = median_seconds(train(*PAPER, "--score-train", "--epochs", 3 if name == "scalar" else 7, java=java)[0])
        print(f"{name}: {epoch:.2f} s per epoch, peak {peak:.0f} GFLOP/s, share {EPOCH_FLOP / 1e9 / epoch / peak:.0%}")


def size():
    for nodes, layers, loops in (1000, 2, 5), (10_000, 2, 5), (1000, 20, 5), (10_000, 20, 5), (1000, 20, 50):
        epochs, memory = train(
            *("--task", "sine1", "--polish", 0, "--delays", "equidistant", "--solver", "collocation:points=3", "--rate", 1e-4),
            *("--nodes", nodes, "--layers", layers, "--loops", loops, "--threads", 1, "--epochs", 5 + 400_000 // (nodes * layers) // 4),
        )
        seconds = median_seconds(epochs, TRAINING) / 401
        print(f"N={nodes} L={layers} D={loops}: {1e6 * seconds:.0f} us per sample, {1e9 * seconds / nodes / layers:.1f} ns per slot, {memory:.0f} MiB")


def parts():
    plugin = FITDNN.parent / "plugin-template/target"
    variants = {
        "backprop": (),
        "adjoint": ("--estimator", "adjoint"),
        "classical": ("--estimator", "classical"),
        "a formula": ("--neuron", "expr:0.9*sin(a+0.2)^2"),
        **({"a plug-in": ("--neuron", "softsign", "--plugins", plugin)} if plugin.exists() else {}),
    }
    times = {name: median_seconds(train(*PAPER, "--epochs", 7, *options)[0], TRAINING) for name, options in variants.items()}
    for name, seconds in times.items():
        print(f"{name}: {seconds / times['backprop']:.2f} of the time of backprop with sin")


def rows():
    with tempfile.TemporaryDirectory() as folder:
        table = Path(folder, "table.csv")
        for count in 60_000, 200_000, 600_000:
            lines = (",".join(f"{random.gauss(0, 1):.4f}" for _ in range(20)) + f",{i % 3}\n" for i in range(count))
            table.write_text("".join(lines))
            started = time.perf_counter()
            _, memory = train("--data", table, "--label", "last", "--epochs", 1)
            print(f"{count} rows of 20 columns, read and trained on once: {time.perf_counter() - started:.1f} s, {memory:.0f} MiB")


def start():
    with tempfile.TemporaryDirectory() as folder:
        print(f"train on the sample: {timed('train', '--out', folder):.1f} s")
        image = Path(__file__).parent.parent / "docs/pictures/signals.png"
        print(f"predict one picture: {min(timed('predict', folder, image) for _ in range(3)):.2f} s")
        print(f"data on Fashion-MNIST: {min(timed('data', '--task', 'fashion-mnist') for _ in range(3)):.2f} s")


def jobs():
    with tempfile.TemporaryDirectory() as folder:
        study = Path(folder, "study.toml")
        study.write_text('task = "fashion-mnist"\nepochs = 20\n[grid]\nseed = [1, 2, 3, 4]\n')
        one, two = (timed("sweep", study, "--jobs", count, "--out", Path(folder, str(count))) for count in (1, 2))
        print(f"two jobs: {one / two:.2f} times the throughput of one")


if __name__ == "__main__":
    build()
    every = {part.__name__: part for part in (kernels, size, parts, rows, start, jobs)}
    if not set(sys.argv[1:]) <= set(every):
        raise SystemExit(__doc__)
    for chosen in sys.argv[1:] or every:
        every[chosen]()
