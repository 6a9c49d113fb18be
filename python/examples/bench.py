"""Trains through a bench, and shows what that gains over training on the model alone.

The bench here is simulated, with a gain, an offset and a time constant that the trainer is never told. A real one would
load the signals into a generator and read an oscilloscope.
"""

import math

import numpy as np
from numpy.typing import NDArray
from sklearn.datasets import make_moons

import fitdnn

STEPS_PER_SLOT = 4


def lab(signals: fitdnn.Signals) -> NDArray[np.float64]:
    decay = math.exp(-signals.theta / STEPS_PER_SLOT / 1.6)
    x = np.zeros(len(signals.drive) * STEPS_PER_SLOT + 1)
    for step in range(len(x) - 1):
        slot = step // STEPS_PER_SLOT
        delayed = x[np.maximum(0, step - signals.delays * STEPS_PER_SLOT)]
        a = signals.drive[slot] + signals.bias[slot] + signals.modulations[:, slot] @ delayed
        x[step + 1] = decay * x[step] + (1 - decay) * 0.8 * math.sin(0.9 * a + 1.0)
    return x[STEPS_PER_SLOT::STEPS_PER_SLOT]


def main() -> None:
    X, y = make_moons(200, noise=0.1, random_state=1)
    test = make_moons(200, noise=0.1, random_state=2)
    for name, bench in ("on the model alone", None), ("through the bench", lab):
        run = fitdnn.train(X, y, bench=bench, test_share=0, nodes=8, loops=4, epochs=30, rate=0.03, batch_size=16)
        print(f"trained {name}: {run.model.evaluate(*test, bench=lab).mean:.3f} on the bench")


if __name__ == "__main__":
    main()
