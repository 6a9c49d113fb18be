"""No call changes a file that it reads, and one that fails leaves the old result whole."""

import os
import random
import resource
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import fitdnn

TINY = {"nodes": 4, "loops": 3, "epochs": 2, "threads": 1}


def contents() -> dict[Path, bytes]:
    return {file: file.read_bytes() for file in Path().rglob("*") if file.is_file()}


@contextmanager
def disk_with_room_for(size: int) -> Iterator[None]:
    """No file can grow beyond this size."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.fixture(params=range(6))
def choices(request: pytest.FixtureRequest) -> random.Random:
    return random.Random(request.param)


def some_training(choices: random.Random) -> dict[str, Any]:
    X = np.random.default_rng(choices.randrange(100)).normal(size=(100, 2))
    kinds: list[dict[str, Any]] = [
        {"y": X[:, 0] > 0}, {"y": X[:, 0] * X[:, 1]}, {"y": X[:, 0], "series": True, "washout": 3, "window": 8},
    ]
    return {"X": X, **choices.choice(kinds), **TINY}


def test_a_run_never_replaces_its_parent(choices: random.Random) -> None:
    training = some_training(choices)
    fitdnn.train(out="run", **training)
    os.symlink("run", "link")
    parent = choices.choice(["run", "link", "run/model.safetensors", "link/snapshots/epoch-0001.safetensors"])
    out = choices.choice(["run", "link", os.path.abspath("run")])
    before = contents()
    with pytest.raises(fitdnn.BadInput, match="is needed as an input"):
        fitdnn.train(init=parent, out=out, overwrite=True, **training)
    assert contents() == before


def test_a_failure_leaves_the_old_results_whole(choices: random.Random) -> None:
    run = fitdnn.train(out="run", **some_training(choices))
    savers = {"model.json": run.model, "model.safetensors": run.model, "report.html": run.report()}
    for name in savers:
        Path(name).write_text("an older result")
    before = contents()

    with pytest.raises(fitdnn.NumericalError):
        fitdnn.train(out="run", overwrite=True, neuron="expr:a^3", rate=1e30, **some_training(choices))
    assert contents() == before
    for name, saver in savers.items():
        with disk_with_room_for(choices.randrange(100, 500)), pytest.raises(OSError):
            saver.save(name)
    # From too little for the config to enough for all but the report.
    with disk_with_room_for(int(10 ** choices.uniform(2.5, 5.5))), pytest.raises(OSError):
        fitdnn.train(out="run", overwrite=True, **some_training(choices))
    assert {file: content for file, content in contents().items() if ".unfinished" not in file.parts} == before
