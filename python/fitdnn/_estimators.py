"""The network as scikit-learn estimators."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import validation
from sklearn.utils.multiclass import check_classification_targets

from ._java import Floats
from ._launch import PathLike
from ._report import Report
from ._training import train


class _Parameters:
    """Whichever arguments of `fitdnn.train` are given, so that no second list of settings is kept.

    They read and write as attributes, but lie in a slot: scikit-learn allows only declared parameters in `vars`.
    """

    __slots__ = ("_given",)

    def __init__(self, **settings: Any) -> None:
        self._given = settings

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return dict(self._given)

    def set_params(self, **settings: Any) -> Any:
        """Names are checked by `fit`."""
        self._given.update(settings)
        return self

    def __getattr__(self, name: str) -> Any:
        if name != "_given" and name in self._given:
            return self._given[name]
        raise AttributeError(f"'{type(self).__name__}' object has no attribute '{name}'")

    def __setattr__(self, name: str, value: Any) -> None:
        if name.startswith("_") or name.endswith("_"):
            super().__setattr__(name, value)
        else:
            self._given[name] = value

    def __getstate__(self) -> tuple[dict[str, Any], dict[str, Any]]:
        return self._given, vars(self)

    def __setstate__(self, state: tuple[dict[str, Any], dict[str, Any]]) -> None:
        self._given = dict(state[0])
        vars(self).update(state[1])


class _Estimator(_Parameters, BaseEstimator):
    def save(self, path: PathLike) -> None:
        """Writes the model for `fitdnn.load` and the fitdnn command."""
        validation.check_is_fitted(self)
        self.model_.save(path)

    def report(self) -> Report:
        validation.check_is_fitted(self)
        return self.run_.report()

    def _checked(self, X: Any, *y: Any, **options: Any) -> Any:
        # scikit-learn 1.6 turned this method into a function.
        check = getattr(validation, "validate_data", None) or BaseEstimator._validate_data
        return check(self, X, *y, allow_nd=True, **options)

    def _train(self, given: Any, X: Any, y: Any, goal: str) -> None:
        """A data frame goes on as given, so that the model knows its columns."""
        settings: dict[str, Any] = {"test_share": 0, **self.get_params(), "goal": goal}
        self.run_ = train(given if hasattr(self, "feature_names_in_") else X, y, **settings)
        self.model_ = self.run_.model

    def _outputs(self, X: Any) -> Floats:
        validation.check_is_fitted(self)
        return self.model_.outputs(self._checked(X, reset=False))


class Classifier(ClassifierMixin, _Estimator):
    """Classifier(nodes=50, neuron="mackey-glass", batch_size=16). `fit` trains on all rows, and sets `model_`."""

    def fit(self, X: Any, y: Any) -> "Classifier":
        inputs, labels = self._checked(X, y)
        check_classification_targets(labels)
        self._train(X, inputs, labels, "classification")
        # A model from `init` has classes of its own, in its own order.
        self.classes_ = self.model_.classes if self.model_.settings["init"] else np.unique(labels)
        return self

    def predict_proba(self, X: Any) -> Floats:
        return self._outputs(X)

    def predict(self, X: Any) -> NDArray[Any]:
        best = self._outputs(X).argmax(axis=1)
        return np.asarray(self.classes_[best])


class Regressor(RegressorMixin, _Estimator):
    """Regressor(layers=3, polish=50), for one or several targets. `fit` trains on all rows, and sets `model_`."""

    def fit(self, X: Any, y: Any) -> "Regressor":
        inputs, targets = self._checked(X, y, multi_output=True, y_numeric=True)
        self._train(X, inputs, targets, "regression")
        self._target_shape = targets.shape[1:]
        return self

    def predict(self, X: Any) -> Floats:
        return self._outputs(X).reshape(-1, *self._target_shape)

    def _more_tags(self) -> dict[str, bool]:
        return {"multioutput": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags
