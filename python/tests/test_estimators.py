import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.utils.estimator_checks import check_estimator

import fitdnn

Table = tuple[np.ndarray, np.ndarray]
SMALL = {"nodes": 12, "epochs": 30, "rate": 0.03, "threads": 1}


@pytest.mark.parametrize("estimator", [fitdnn.Classifier(**SMALL), fitdnn.Regressor(**SMALL)], ids=repr)
def test_all_of_scikit_learns_checks(estimator: BaseEstimator) -> None:
    check_estimator(estimator)


def test_a_search_reaches_settings_that_were_never_given(quadrants: Table) -> None:
    pipeline = make_pipeline(StandardScaler(), fitdnn.Classifier(neuron="mackey-glass", **SMALL))
    search = GridSearchCV(pipeline, {"classifier__neuron__eta": [1e-9, 1.5]}, cv=2).fit(*quadrants)
    assert search.best_params_ == {"classifier__neuron__eta": 1.5}
    assert search.best_score_ > 0.85


def test_a_pickle_and_a_saved_model_predict_the_same(quadrants: Table) -> None:
    X, y = quadrants[0], np.where(quadrants[1] == "same", 10, 9)
    fitted = fitdnn.Classifier(**SMALL).fit(X, y)
    fitted.save("model.safetensors")
    for copy in pickle.loads(pickle.dumps(fitted)), fitdnn.load("model.safetensors"):
        assert np.array_equal(copy.predict_proba(X), fitted.predict_proba(X))
        assert copy.predict(X).tolist() == fitted.predict(X).tolist()


def test_parameters_are_attributes() -> None:
    estimator = fitdnn.Regressor(nodes=3)
    estimator.batch_size = estimator.nodes + 1
    assert repr(estimator) == "Regressor(batch_size=4, nodes=3)"


def test_a_model_finds_its_columns_by_name(quadrants: Table) -> None:
    frame = pd.DataFrame(quadrants[0], columns=["u", "v"])
    fitted = fitdnn.Regressor(**SMALL).fit(frame, frame["u"] - 3 * frame["v"])
    assert np.array_equal(fitted.model_.predict(frame[["v", "u"]]), fitted.predict(frame))
    with pytest.raises(fitdnn.BadInput, match="needs the column 'v'"):
        fitted.model_.predict(frame[["u"]])


def test_init_keeps_the_classes_of_its_model(quadrants: Table) -> None:
    X, y = quadrants
    parent = fitdnn.Classifier(**SMALL).fit(X, y)
    parent.save("parent.safetensors")
    child = fitdnn.Classifier(init="parent.safetensors", epochs=0).fit(X[y == "same"], y[y == "same"])
    assert np.array_equal(child.predict(X), parent.predict(X))
