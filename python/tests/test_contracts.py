"""What NumPy, pandas and scikit-learn lead a user to expect."""

from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pytest

import fitdnn

Table = tuple[np.ndarray, np.ndarray]
TINY = {"nodes": 4, "loops": 3, "epochs": 2, "threads": 1}


@pytest.mark.parametrize("wrap", [
    lambda y: y.astype(object),
    lambda y: pd.Series(y, dtype="Float64"),
    lambda y: pd.DataFrame({"y": y}, dtype="Float64"),
    lambda y: [Decimal(value) for value in y],
], ids=["object", "nullable series", "nullable frame", "decimals"])
def test_floats_are_a_regression_however_they_are_held(quadrants: Table, wrap: Any) -> None:
    X, y = quadrants[0], quadrants[0].prod(axis=1)
    plain, wrapped = (fitdnn.train(X, targets, **TINY).model.predict(X) for targets in (y, wrap(y)))
    assert np.array_equal(wrapped, plain)


@pytest.mark.parametrize("kind", [object, "Int64"])
def test_whole_numbers_in_objects_stay_classes_in_their_order(quadrants: Table, kind: Any) -> None:
    y = pd.Series(np.where(quadrants[1] == "same", 10, 9), dtype=kind)
    assert fitdnn.train(quadrants[0], y, **TINY).model.classes.tolist() == [9, 10]


@pytest.mark.parametrize("gap", [None, np.nan, pd.NA], ids=str)
def test_a_missing_label_or_sequence_is_named(quadrants: Table, gap: Any) -> None:
    X, y = quadrants[0], quadrants[1].astype(object)
    model = fitdnn.train(X, y, **TINY).model
    y[7] = gap
    for use in lambda X, y: fitdnn.train(X, y, **TINY), fitdnn.Classifier(**TINY).fit, model.evaluate:
        with pytest.raises(fitdnn.BadInput, match=r"y\[7\] is missing"):
            use(X, y)
    with pytest.raises(fitdnn.BadInput, match=r"sequence\[7\] is missing"):
        fitdnn.train(X, X[:, 0], sequence=y, **TINY)


def test_probabilities_add_up_to_one_in_float64(quadrants: Table) -> None:
    probabilities = fitdnn.Classifier(**TINY).fit(*quadrants).predict_proba(quadrants[0])
    assert probabilities.sum(axis=1) == pytest.approx(1, rel=0, abs=1e-15)


def test_a_regressor_predicts_sequences_in_the_shape_of_its_targets() -> None:
    X = np.random.default_rng(1).normal(size=(40, 20, 2))
    y = X[:, :, 0].mean(axis=1)
    settings = {**TINY, "nodes": 8, "series": True}
    assert fitdnn.Regressor(**settings).fit(X, y).score(X, y) > 0.9
    each_step = fitdnn.Regressor(washout=2, **settings).fit(X, X[:, :, 0])
    assert np.array_equal(each_step.predict(X), each_step.model_.predict(X).reshape(40, 20))
    unpooled = fitdnn.Regressor(washout=2, pool="none", **settings).fit(X, y)
    assert np.array_equal(unpooled.predict(X), unpooled.model_.predict(X).reshape(40, 20)[:, -1])


def test_an_estimator_predicts_each_row_of_a_frame_of_sequences() -> None:
    lengths = [8, 12] * 5
    kinds = np.repeat(["low", "high"] * 5, lengths)
    u = np.random.default_rng(1).normal(np.where(kinds == "high", 2, -2), 0.3)
    frame = pd.DataFrame({"g": np.repeat([*"abcdefghij"], lengths), "u": u})
    regressor = fitdnn.Regressor(sequence="g", washout=2, **TINY).fit(frame, 3 * u)
    second = frame["g"] == "b"
    assert regressor.predict(frame)[second] == pytest.approx(regressor.predict(frame[second]), abs=1e-4)
    assert regressor.score(frame, 3 * u) > 0.99
    assert fitdnn.Classifier(sequence="g", **TINY).fit(frame, kinds).predict(frame).tolist() == kinds.tolist()
