import numpy as np
import pandas as pd
import pytest
from test_training import command

import fitdnn

WAVE = np.sin(0.3 * np.arange(700))


@pytest.fixture(scope="module")
def forecaster() -> fitdnn.Model:
    return fitdnn.train(WAVE[:600], horizon=2, nodes=10, progress=False).model


def test_a_forecast_continues_a_sine(forecaster: fitdnn.Model) -> None:
    assert forecaster.predict(WAVE[:600])[200:] == pytest.approx(WAVE[202:602], abs=0.02)
    assert forecaster.forecast(WAVE[:600], 10) == pytest.approx(WAVE[602:612], abs=0.05)


def test_a_stream_a_simulation_and_the_command_agree(forecaster: fitdnn.Model) -> None:
    whole, stream = forecaster.predict(WAVE[:20]), forecaster.stream()
    assert np.concatenate([stream.feed(WAVE[:7]), stream.feed(WAVE[7:20])]) == pytest.approx(whole, abs=1e-5)
    assert forecaster.simulate(WAVE[:20]).output[:, 0] == pytest.approx(whole, abs=1e-3)
    forecaster.save("model.safetensors")
    np.savetxt("wave.csv", WAVE[:20])
    printed = command("predict", "model.safetensors", "wave.csv").stdout
    assert [float(line.split(",")[-1]) for line in printed.splitlines()[1:]] == pytest.approx(whole, abs=1e-5)


def test_the_nmse_is_that_of_the_steps_after_the_washout(forecaster: fitdnn.Model) -> None:
    noisy, washout = WAVE + 0.1 * np.random.default_rng(1).normal(size=700), int(forecaster.settings["washout"])
    errors = (forecaster.predict(noisy)[:-2] - noisy[2:])[washout:]
    assert forecaster.evaluate(noisy).nmse == pytest.approx(np.mean(errors**2) / np.var(noisy[2 + washout:]), rel=1e-2)


def test_sequences_are_told_by_their_order_in_time() -> None:
    """Rising and falling ramps hold the same values, so only a state can tell them apart."""
    rising = np.arange(40) % 2 == 0
    X = np.where(rising[:, None], 1, -1) * np.linspace(-1, 1, 8) + 0.05 * np.random.default_rng(1).normal(size=(40, 8))
    fitted = fitdnn.Classifier(series=True, nodes=10, epochs=30).fit(X[..., None], rising)
    assert np.array_equal(fitted.predict(X[..., None]), rising)
    frame = pd.DataFrame({"take": np.arange(40).repeat(8), "u": X.ravel()})
    run = fitdnn.train(frame, rising.repeat(8), sequence="take", nodes=10, epochs=30, test_share=0)
    assert np.array_equal(run.model.predict_proba(frame), fitted.predict_proba(X[..., None]))
    with pytest.raises(fitdnn.BadInput, match="must follow each other"):
        run.model.predict(frame.sort_values("u"))


def test_a_lag_takes_the_target_from_an_earlier_row() -> None:
    u = np.random.default_rng(1).uniform(-1, 1, 800)
    model = fitdnn.train(u, u, lag=2, nodes=10, progress=False).model
    assert model.predict(u)[200:] == pytest.approx(u[198:-2], abs=0.1)
    assert model.evaluate(u, u).nmse == pytest.approx(0, abs=0.01)
    with pytest.raises(fitdnn.BadInput, match="give one of them"):
        fitdnn.train(u, u, lag=2, horizon=1, progress=False)


def test_free_runs_and_the_last_value_are_scored(forecaster: fitdnn.Model) -> None:
    washout = int(forecaster.settings["washout"])
    wave = WAVE[:washout + 22]
    score = forecaster.evaluate(wave, forecast=20)
    known = wave[:washout + 2]
    ahead = np.concatenate([forecaster.stream().feed(known)[-2:], forecaster.forecast(known, 18)])
    assert score.forecast is not None and (score.forecast.runs, score.forecast.diverged) == (1, 0)
    assert score.forecast.nrmse == pytest.approx(abs(ahead - wave[-20:]) / np.std(wave[2:]))
    assert score.nmse_by_output == {"y1": score.nmse}
    assert score.last_value_nmse == pytest.approx(np.mean((wave[-20:] - wave[-22:-2]) ** 2) / np.var(wave[-20:]))


def test_a_forecast_warns_where_it_cannot_be_trusted() -> None:
    growth = 1.002 ** np.arange(600)
    small = {"horizon": 1, "nodes": 8, "epochs": 0, "washout": 10, "progress": False}
    with pytest.warns(UserWarning, match="leaves the range of the data"):
        fitdnn.train(growth, neuron="expr:a", ridge=1e-9, **small).model.forecast(growth, 100)
    with pytest.warns(UserWarning, match="repeating the last value beats"):
        run = fitdnn.train(growth, ridge=0.1, **small)
    assert run.nmse_by_output == {"test": {"y1": run.scores["testNmse"]}}
    with pytest.warns(UserWarning, match="repeating the last value beats"):
        run.model.evaluate(growth)
