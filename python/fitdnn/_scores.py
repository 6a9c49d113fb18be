"""What the score of a series holds beside its one number."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from . import _java
from ._java import Floats


@dataclass(frozen=True)
class FreeRuns:
    """Forecasts from many starts, each after some true steps."""

    nrmse: Floats
    """For each step after the known data, the root mean square error over the spread of the targets."""
    valid_steps: float
    """The median number of steps before a run's error passes 0.4."""
    runs: int
    diverged: int
    """So many runs diverged. From there on, each counts with an error of 10."""

    @staticmethod
    def of(score: Any) -> "FreeRuns":
        return FreeRuns(
            _java.floats(score.nrmse()), float(score.validSteps()), len(score.runs()), int(score.divergedRuns())
        )


def nmse_by_output(scores: list[Any]) -> dict[str, float]:
    """The mean over some of Java's scores. It is NaN for an output that never changes."""
    means = np.mean([list(score.nmseByOutput()) for score in scores], axis=0)
    return {str(name): float(mean) for name, mean in zip(scores[0].nmseByName().keySet(), means)}
