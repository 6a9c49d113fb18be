"""Arrays whose rows are steps in time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _java, _samples
from ._errors import BadInput


@dataclass(frozen=True)
class Steps:
    """One row for each step, in sequences that follow each other."""

    X: Any
    y: Any
    starts: NDArray[np.int64]
    lag: int = 0

    @staticmethod
    def of(X: Any, y: Any = None, sequence: Any = None, horizon: int = 0, lag: int = 0) -> "Steps":
        """X has the axes time, time × channels, or sequences × time × channels. With a horizon, X is its own target."""
        X = X.to_frame() if hasattr(X, "to_frame") and isinstance(X.name, str) else X
        if isinstance(sequence, str):
            if sequence not in _samples.column_names(X):
                raise BadInput(f"X has no column '{sequence}' to tell its sequences apart")
            X, sequence = X.drop(columns=sequence), X[sequence]
        shape = np.shape(X)
        if not 1 <= len(shape) <= 3 or 0 in shape or (len(shape) == 3 and sequence is not None):
            raise BadInput(f"X must be time × channels, or sequences × time × channels without sequence; not {shape}")
        if len(shape) == 3:
            X, sequence = np.reshape(X, (-1, shape[2])), np.arange(shape[0]).repeat(shape[1])
            if y is not None and np.shape(y)[:2] == shape[:2]:
                y = np.reshape(y, (-1, *np.shape(y)[2:]))
            elif y is not None:
                y = np.repeat(np.asarray(y), shape[1], axis=0)
        steps = Steps(np.reshape(np.asarray(X), (-1, 1)) if len(shape) == 1 else X, y, starts_of(sequence, len(X)))
        if horizon and lag:
            raise BadInput("horizon takes the target from a later row, and lag from an earlier one; give one of them")
        if horizon and y is not None:
            raise BadInput("with a horizon, X is its own target; leave out y, or shift y yourself and say series=True")
        return steps._ahead(horizon) if horizon else replace(steps, lag=lag)

    def _ahead(self, horizon: int) -> "Steps":
        lengths = np.diff(self.starts, append=len(self.X)) - horizon
        if lengths.min() < 1:
            raise BadInput(f"a sequence of {lengths.min() + horizon} steps is too short for the horizon {horizon}")
        now = np.concatenate([np.arange(start, start + length) for start, length in zip(self.starts, lengths)])
        rows = self.X.iloc if hasattr(self.X, "iloc") else np.asarray(self.X)
        return Steps(rows[now], rows[now + horizon], np.cumsum(lengths) - lengths)

    def dataset(self, schema: Any) -> Any:
        return _samples.dataset(schema, self.X, self.y).asSeries(*map(int, self.starts)).lagged(self.lag)


def starts_of(sequence: Any, steps: int) -> NDArray[np.int64]:
    names = np.zeros(steps) if sequence is None else _samples.by_content(sequence, "sequence")
    if names.shape != (steps,):
        raise BadInput(f"sequence needs one name for each of the {steps} steps, but it has the shape {names.shape}")
    starts = np.flatnonzero(np.concatenate([[True], names[1:] != names[:-1]]))
    if len(set(names[starts])) < len(starts):
        raise BadInput("the rows of a sequence must follow each other; sort them by sequence, and by time within it")
    return starts


class Stream:
    """A series model that keeps its state from call to call, so steps may be fed in any pieces."""

    def __init__(self, predictor: Any, schema: Any) -> None:
        self._java, self._schema = predictor, schema

    @_java.errors()
    def feed(self, X: Any) -> NDArray[Any]:
        """The predictions for the next steps."""
        rows = _samples.rows(self._schema, Steps.of(X).X)
        return _samples.answers(self._schema, _java.floats(self._java.next(_java.doubles(rows))))

    @_java.errors()
    def forecast(self, steps: int) -> NDArray[Any]:
        """Runs freely for so many steps after the last prediction, with the outputs fed back as inputs."""
        outputs = _java.floats(self._java.forecast(steps)).reshape(-1, self._schema.outputs())
        return _samples.answers(self._schema, outputs)

    def reset(self) -> None:
        """Goes back to rest, for a new sequence."""
        self._java.reset()
