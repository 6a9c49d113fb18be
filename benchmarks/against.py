#!/usr/bin/env python3
"""Times training on one thread against another version of fitdnn: against.py ITS_LAUNCHER [PART ...]

The parts are ideal, whole, passive, device and paper; by default, all.
FITDNN_DEVICE names another device file than a chain of three filters.
"""

import os
import sys
import tempfile

from common import (
    DEBIAN_FASHION_MNIST, FITDNN, NARMA, UPDATES, WHOLE_EPOCH, Training, chain, run_parts, side_by_side, timed,
)

PASSIVE = *NARMA, "--hardware", "passive", "--batch-size", 16, "--ridge", 0, "--threads", 1


def compare(
    name: str, other: str, options: tuple[object, ...], turns: int, warm_up: int, parts: tuple[str, ...],
) -> None:
    """The losses show whether both did the same work, to the same accuracy."""
    theirs, ours = (Training(turns, *options, launcher=each, warm_up=warm_up) for each in (other, str(FITDNN)))
    times = side_by_side({"theirs": theirs, "ours": ours}, turns, parts)
    print(
        f"{name}: {times['ours']:.2f} s per epoch, {times['theirs'] / times['ours']:.2f} times as fast;",
        f"last loss {ours.last_loss:.5g} against {theirs.last_loss:.5g}",
    )


def ideal(other: str) -> None:
    compare("an ideal series", other, (*NARMA, "--ridge", 0, "--threads", 1), 4, 8, UPDATES)


def whole(other: str) -> None:
    """The default training on NARMA10, from start to finish and on all threads."""
    seconds = {other: 0.0, str(FITDNN): 0.0}
    for launcher in 2 * list(seconds):
        with tempfile.TemporaryDirectory() as folder:
            seconds[launcher] += timed("train", "--task", "narma10", "--out", folder, launcher=launcher)
    print(f"train --task narma10: {seconds[str(FITDNN)] / seconds[other]:.2f} times as long")


def passive(other: str) -> None:
    compare("a series under passive", other, PASSIVE, 2, 1, UPDATES)


def device(other: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        neuron = f"device:{os.environ.get('FITDNN_DEVICE') or chain(folder, 3)}"
        compare("a device under passive", other, (*PASSIVE, "--neuron", neuron), 2, 1, UPDATES)


def paper(other: str) -> None:
    options = "--preset", "paper", "--score-train", "--threads", 1
    if DEBIAN_FASHION_MNIST.exists():
        compare("the paper's epoch", other, (*options, "--task", "fashion-mnist"), 3, 2, WHOLE_EPOCH)
    else:
        compare("the paper's epoch, on the built-in sample", other, options, 10, 20, WHOLE_EPOCH)


if __name__ == "__main__":
    if len(sys.argv) < 2:
        raise SystemExit(__doc__)
    run_parts(__doc__, sys.argv[2:], ideal, whole, passive, device, paper, other=sys.argv[1])
