from pathlib import Path
from typing import Any

import numpy as np
import pytest

import fitdnn

LAB = """
device = '''
drive = { name = "v", unit = "V" }
output = { formula = "0.4 * cos(pi * (w - 0.25))^2", unit = "V" }
states = { w = "(v - w) / 8e-10" }
'''
generator = { sample-rate = 1e9, samples-per-slot = 2 }
scope = { noise = 5e-4 }
[[loops]]
seconds = { value = 1.8e-8, error = 3e-10 }
gain = { value = 0.6, error = 0.04 }
control = { formula = "cos(pi * v / 8)^2", min = 0.0, max = 4.0 }
"""


def test_tuning_keeps_to_its_captures_and_survives_a_failing_instrument() -> None:
    Path("lab.toml").write_text(LAB)
    u = np.random.default_rng(1).uniform(-1, 1, 501)
    X, y = u[1:, None], u[1:] * u[:-1]
    model = fitdnn.train(X, y, series=True, lab="lab.toml", nodes=8, washout=10, epochs=0, progress=False).model
    bench, calls = fitdnn.simulated_bench(model, "lab.toml"), []

    def instrument(volts: dict[str, np.ndarray]) -> tuple[np.ndarray, np.ndarray]:
        calls.append(sorted(volts))
        if len(calls) == 3:
            raise TimeoutError("the oscilloscope does not answer")
        times, recorded = bench(volts)
        return np.asarray(times) - 1e-6, np.asarray(recorded)

    with pytest.raises(TimeoutError):
        fitdnn.tune(model, instrument, X, y, captures=4, out="tuned")
    with pytest.raises(fitdnn.BadInput, match="already holds"):
        fitdnn.tune(model, instrument, X, y, captures=4, out="tuned")
    run = fitdnn.tune(model, instrument, X, y, captures=4, resume="tuned")

    assert calls == [["M_1", "drive"]] * 5
    scores = [capture["validationNmse"] for capture in run.epochs]
    assert len(scores) == 4 and run.scores["validationNmse"] == min(scores) < scores[0] / 2
    assert np.array_equal(fitdnn.load("tuned").predict(X), run.model.predict(X))
    assert "Capture by capture" in run.report().html
    with pytest.raises(fitdnn.BadInput, match="two arrays"):
        fitdnn.tune(model, lambda volts: volts["drive"], X, y)  # type: ignore[arg-type, return-value]


@pytest.mark.parametrize("settings", [{}, {"series": True, "washout": 2, "window": 8, "batch_size": 1, "ridge": 1e-6}])
def test_a_training_says_beforehand_how_often_it_calls_its_bench(
    settings: dict[str, Any], capsys: pytest.CaptureFixture[str]
) -> None:
    u = np.random.default_rng(1).uniform(-1, 1, (60, 1))
    printed = []

    def bench(signals: fitdnn.Signals) -> np.ndarray:
        printed.append(capsys.readouterr().err)
        return np.sin(signals.drive + signals.bias)

    fitdnn.train(u, u[:, 0] ** 2, nodes=4, epochs=2, solver="map", bench=bench, **settings)
    assert f"about {len(printed)} calls" in printed[0]
