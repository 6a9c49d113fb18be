#!/usr/bin/env python3
"""Times training against another version of fitdnn: against.py ITS_LAUNCHER [PART ...]

The parts are laser, oscillator, optoelectronic and paper; by default, all.
"""

import sys
import tempfile
from pathlib import Path

from common import UPDATES, WHOLE_EPOCH, Training, run_parts, side_by_side

FOUR_LOOPS = "--loops", 4, "--threads", 1, "--no-score-test"
# The built-in sample has 6,000 pictures, and the network two layers of 100 slots.
SLOTS_PER_EPOCH = 6_000 * 200
TURNS = 12
WARM_UP_EPOCHS = 8

LASER = """
drive = "a"
output = "s / (tau_p * 5e-3 / charge)"
operating-point = { time-unit = 1e-10 }
parameters = { tau_p = 2e-12, tau_s = 2e-9, g = 1.2e4, n0 = 1.5e8, charge = 1.602176634e-19 }
define = { gain = "g * (n - n0) / (1 + 5e-7 * s)", current = "20e-3 + 5e-3 * a / sqrt(1 + a^2)" }
[states]
s = "(gain - 1 / tau_p) * s + 1e-4 * n / tau_s"
n = "current / charge - n / tau_s - gain * s"
"""
OSCILLATOR = """
drive = "a"
output = "x"
states = { x = "cos(a - pi / 4)^2 - 1.01 * x - y", y = "x / 100" }
"""


def compare(other: str, *options: object, device_file: str = "") -> None:
    def training(*chosen: object, **how: str) -> Training:
        return Training(TURNS, *FOUR_LOOPS, *chosen, warm_up=WARM_UP_EPOCHS, **how)

    with tempfile.TemporaryDirectory() as folder:
        trainings = {"other": training(*options, launcher=other), "ours": training(*options)}
        if device_file:
            Path(folder, "device.toml").write_text(device_file)
            trainings["file"] = training("--neuron", f"device:{folder}/device.toml", "--operating-point", "none")
        times = side_by_side(trainings, TURNS, UPDATES)
    print(
        f"{options[-1]}: {1e9 * times['ours'] / SLOTS_PER_EPOCH:.0f} ns per sample and slot,",
        f"{times['other'] / times['ours']:.1f} times faster",
    )
    if device_file:
        print(f"from a device file: {times['file'] / times['ours']:.2f} times as long")


def laser(other: str) -> None:
    compare(other, "--neuron", "laser", device_file=LASER)


def oscillator(other: str) -> None:
    compare(other, "--neuron", "bandpass-oeo", device_file=OSCILLATOR)


def optoelectronic(other: str) -> None:
    compare(other, "--hardware", "optoelectronic")


def paper(other: str) -> None:
    for threads in 1, 2:
        options = TURNS, "--task", "fashion-mnist", "--preset", "paper", "--score-train", "--threads", threads
        trainings = {"other": Training(*options, launcher=other), "ours": Training(*options)}
        times = side_by_side(trainings, TURNS, WHOLE_EPOCH)
        ours = times["ours"]
        print(f"{threads} thread(s): {ours:.2f} s per epoch, {times['other'] / ours:.2f} times faster")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    run_parts(__doc__, sys.argv[2:], laser, oscillator, optoelectronic, paper, other=sys.argv[1])
