"""Python tells the same truth about a model and its data as the commands do."""

import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest

import fitdnn

SMALL: dict[str, Any] = {"nodes": 6, "epochs": 2, "threads": 1, "progress": False}


@pytest.mark.parametrize("seed", range(3))
def test_training_rows_are_never_scored_without_a_warning(seed: int) -> None:
    random = np.random.default_rng(seed)
    X, y = random.normal(size=(100, 5)) * 10.0 ** random.integers(-6, 6), random.integers(0, 2, 100)
    model = fitdnn.train(X[:60], y[:60], test=(X[60:], y[60:]), seed=seed, **SMALL).model
    rows = random.choice(100, 40, replace=False)
    with pytest.warns(UserWarning, match="are training rows"):
        assert model.evaluate(X[rows], y[rows]).fitted_share == np.mean(rows < 60)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert model.evaluate(X[60:], y[60:]).fitted_share == 0
    model.save("parent.safetensors")
    with pytest.warns(UserWarning, match="100 % of the test rows"):
        child = fitdnn.train(X[60:], y[60:], test=(X[:60], y[:60]), init="parent.safetensors", **SMALL)
    assert child.scores["testFittedShare"] == 1


@pytest.mark.parametrize("seed", range(3))
def test_a_file_its_frame_and_the_json_model_agree_in_any_unit(seed: int) -> None:
    random = np.random.default_rng(seed)
    u, kind = random.normal(size=80), random.choice(["a", "b", "c"], 80)
    plain = pd.DataFrame({"U": np.where(random.random(80) < 0.1, np.nan, u), "kind": kind, "y": u + (kind == "a")})
    scale, offset = 10.0 ** random.integers(-3, 3), random.uniform(-2000, 2000)
    scores = []
    for frame, unit in (plain, 1.0), (plain.assign(U=offset + scale * plain.U, y=offset + scale * plain.y), scale):
        frame.to_csv("table.csv", index=False, sep=";", decimal=",")
        run = fitdnn.train(data="table.csv", decimal="comma", missing="mean", seed=seed, **SMALL)
        run.model.save("model.json")
        outputs = run.model.predict(Path("table.csv"))
        for model in run.model, fitdnn.load("model.json"):
            shuffled = frame.rename(columns={"U": "u "})[["kind", "y", "u "]]
            np.testing.assert_allclose(model.predict(shuffled), outputs, rtol=0, atol=1e-5 * unit)
            assert model.evaluate("table.csv").mean == pytest.approx(run.scores["testMse"], rel=1e-5)
        scores.append(run.scores["testMse"] / unit**2)
    assert scores[1] == pytest.approx(scores[0], rel=1e-4)


def test_simulate_does_not_carry_the_state_from_one_sequence_into_the_next() -> None:
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"take": np.repeat(["p", "q", "r"], 10), "u": random.normal(size=30)})
    run = fitdnn.train(frame, random.normal(size=30), sequence="take", **{**SMALL, "epochs": 0})
    with pytest.raises(fitdnn.BadInput, match="u holds 3"):
        run.model.simulate(frame)
    alone = run.model.simulate(frame[10:20]).output[:, 0]
    np.testing.assert_allclose(alone, run.model.predict(frame)[10:20], atol=1e-3)
