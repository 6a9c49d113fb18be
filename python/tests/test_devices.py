from pathlib import Path

import numpy as np
import pytest

import fitdnn

LOW_PASS = """
drive = "v"
output = "q"
[parameters]
tau = { value = 5e-6, unit = "s", fit = true, min = 0.0 }
gain = { value = 1.0, fit = true }
[states]
q = { rate = "(gain * tanh(v) - q) / tau", initial = 0.0 }
"""


def measured(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """The closed form for a held drive at 1 MHz, with tau = 3 µs and gain = 2, and noise of 1e-3."""
    random = np.random.default_rng(seed)
    drive, response = random.normal(size=300), np.zeros(300)
    for k in range(299):
        response[k + 1] = 2 * np.tanh(drive[k]) + (response[k] - 2 * np.tanh(drive[k])) * np.exp(-1 / 3)
    return drive, response + 1e-3 * random.normal(size=300)


def test_a_probe_follows_the_closed_form() -> None:
    probe = fitdnn.probe("sin")
    a, x = probe.curve(-1, 2, 7)
    assert a == pytest.approx(np.linspace(-1, 2, 7)) and x == pytest.approx(np.sin(a), abs=1e-6)
    t, x = probe.step(0.5, duration=3)
    assert t[-1] == pytest.approx(3) and x == pytest.approx(np.sin(0.5) * (1 - np.exp(-t)), abs=1e-4)
    assert "operating point" in probe.report().html


def test_a_fit_finds_the_parameters_and_gives_a_neuron(quadrants: tuple[np.ndarray, np.ndarray]) -> None:
    Path("guess.toml").write_text(LOW_PASS)
    fit = fitdnn.fit("guess.toml", *measured(1), sample_rate=1e6, test=measured(2), settle=5, interpolation="hold")
    assert fit.parameters["tau"].value == pytest.approx(3e-6, rel=1e-3)
    assert fit.parameters["gain"].value == pytest.approx(2, rel=1e-3)
    assert fit.test_rmse == pytest.approx(np.sqrt(np.mean((fit.test_response - measured(2)[1])[5:] ** 2)))
    assert fit.test_rmse == pytest.approx(1e-3, rel=0.15)
    assert "guess.toml" in fit.report().html

    fit.save("fitted.toml")
    probe = fitdnn.probe("device:fitted.toml")
    assert probe.response_time * probe.operating_point["time-unit"] == pytest.approx(3e-6, rel=0.05)
    assert fitdnn.train(*quadrants, neuron="device:fitted.toml", nodes=4, epochs=1).epochs
