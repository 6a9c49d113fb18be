"""The network as scikit-learn estimators."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import validation
from sklearn.utils.multiclass import check_classification_targets

from . import _samples
from ._java import Floats
from ._launch import PathLike
from ._report import Report
from ._series import starts_of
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
        column = self._sequence_column(X)
        # The names of sequences are no input, and need not be numbers.
        return check(self, X if column is None else X.assign(**{column: 0}), *y, allow_nd=True, **options)

    def _sequence_column(self, X: Any) -> str | None:
        name = self.get_params().get("sequence")
        return name if isinstance(name, str) and name in _samples.column_names(X) else None

    def _train(self, given: Any, X: Any, y: Any, goal: str, **defaults: Any) -> None:
        """A data frame goes on as given, so that the model knows its columns."""
        settings: dict[str, Any] = {"test_share": 0, **defaults, **self.get_params(), "goal": goal}
        self.run_ = train(given if hasattr(self, "feature_names_in_") else X, y, **settings)
        self.model_ = self.run_.model

    def _outputs(self, X: Any) -> Floats:
        """In a data frame of sequences that are pooled, each row gets the output of its sequence."""
        validation.check_is_fitted(self)
        inputs, column = self._checked(X, reset=False), self._sequence_column(X)
        if column is None:
            return self.model_.outputs(inputs)
        outputs = self.model_.outputs(X, sequence=column)
        if len(outputs) == len(X):
            return outputs
        return outputs.repeat(np.diff(starts_of(X[column], len(X)), append=len(X)), axis=0)


class Classifier(ClassifierMixin, _Estimator):
    """Classifier(nodes=50, neuron="mackey-glass", batch_size=16). `fit` trains on all rows, and sets `model_`."""

    def fit(self, X: Any, y: Any) -> "Classifier":
        if y is not None and np.asarray(y).dtype == object:
            _samples.by_content(y, "y")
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
        given = self.get_params()
        whole_sequences = given.get("series") and inputs.ndim == 3 and targets.shape[:2] != inputs.shape[:2]
        pooling = {"pool": "mean"} if whole_sequences and not given.get("init") else {}
        self._train(X, inputs, targets, "regression", **pooling)
        self._target_shape = targets.shape[1:]
        return self

    def predict(self, X: Any) -> Floats:
        """Of a sequence with one target that is not pooled, the prediction is that of its last step."""
        outputs = self._outputs(X).reshape(-1, *self._target_shape)
        steps = max(1, len(outputs) // np.asarray(X).shape[0])
        return outputs[steps - 1::steps]

    def _more_tags(self) -> dict[str, bool]:
        return {"multioutput": True}

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = True
        return tags
