"""Learns a series on a bench whose loops are not as they were ordered: by calibrating it, and by training through it.

The bench here is simulated. A real one would load the signals into a generator and read an oscilloscope.
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fitdnn

STEPS_PER_SLOT = 4
GAIN_FACTORS = 0.8, 1.15
EXTRA_STEPS = 2, -1


def lab(signals: fitdnn.Signals) -> NDArray[np.float64]:
    """x′ = −x + sin a, exactly for an a that is held at its value in the middle of each step."""
    decay = math.exp(-signals.theta / STEPS_PER_SLOT)
    lags = (signals.delays * STEPS_PER_SLOT + EXTRA_STEPS).tolist()
    x = [0.0] * (max(lags) + 1)
    for fixed, gains in zip((signals.drive + signals.bias).tolist(), (signals.modulations.T * GAIN_FACTORS).tolist()):
        for _ in range(STEPS_PER_SLOT):
            a = fixed + sum(gain * (x[-1 - lag] + x[-lag]) / 2 for gain, lag in zip(gains, lags))
            x.append(decay * x[-1] + (1 - decay) * math.sin(a))
    return np.array(x[max(lags) + STEPS_PER_SLOT::STEPS_PER_SLOT])


def main() -> None:
    u = np.random.default_rng(1).uniform(-1, 1, 1500)
    X, y = u[2:, None], u[1:-1] * u[:-2]
    train, test = (X[:1000], y[:1000]), (X[1000:], y[1000:])

    def score(name: str, model: fitdnn.Model) -> None:
        print(f"{name}: NMSE {model.evaluate(*test, bench=lab).nmse:.4f} on the bench")

    recipe: dict[str, Any] = dict(series=True, test_share=0, washout=6, window=16, batch_size=8, progress=False)
    ordered = fitdnn.train(*train, nodes=12, delays="13,7", theta=1, epochs=6, **recipe).model
    score("trained on the model alone", ordered)
    ordered.save("ordered.safetensors")
    further: dict[str, Any] = {**recipe, "init": "ordered.safetensors", "epochs": 2}

    found = ordered.calibrate(X[:100], bench=lab)
    print("gain factors", found.gain_factors.round(3), "delay offsets", found.delay_offsets.round(3))
    score("trained on the calibrated model", fitdnn.train(*train, hardware=found.profile, **further).model)
    score("trained through the bench", fitdnn.train(*train, bench=lab, **further).model)


if __name__ == "__main__":
    main()
