from pathlib import Path

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def own_folder(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """Each test in another working folder, which also shows that paths follow os.chdir."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def quadrants() -> tuple[np.ndarray, np.ndarray]:
    """No line separates these classes."""
    X = np.random.default_rng(1).uniform(-1, 1, (200, 2))
    return X, np.where(X[:, 0] * X[:, 1] > 0, "same", "other")
