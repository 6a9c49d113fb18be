#!/usr/bin/env python3
"""Times training on one thread against another version of fitdnn: against.py ITS_LAUNCHER [PART ...]

The parts are passive, device and paper; by default, all. FITDNN_DEVICE names another device file than a chain of three filters.
"""

import os
import sys
import tempfile

from common import DEBIAN_FASHION_MNIST, NARMA, UPDATES, WHOLE_EPOCH, Training, chain, run_parts, side_by_side

PASSIVE = *NARMA, "--hardware", "passive", "--batch-size", 16, "--ridge", 0, "--threads", 1


def compare(name: str, other: str, options: tuple[object, ...], turns: int, warm_up: int, parts: tuple[str, ...]) -> None:
    """The losses show whether both did the same work, to the same accuracy."""
    theirs, ours = Training(turns, *options, launcher=other, warm_up=warm_up), Training(turns, *options, warm_up=warm_up)
    times = side_by_side({"theirs": theirs, "ours": ours}, turns, parts)
    print(
        f"{name}: {times['ours']:.2f} s per epoch, {times['theirs'] / times['ours']:.2f} times as fast;",
        f"last loss {ours.last_loss:.5g} against {theirs.last_loss:.5g}",
    )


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
    run_parts(__doc__, sys.argv[2:], passive, device, paper, other=sys.argv[1])
