import numpy as np
import pytest

import fitdnn

NOISE = np.random.default_rng(1).uniform(-1, 1, 700)
PRODUCT = NOISE * np.roll(NOISE, 2)


def test_recorded_nodes_have_their_capacity_and_a_smooth_drive_is_refused() -> None:
    found = fitdnn.capacity(NOISE, np.column_stack([np.roll(NOISE, 3), PRODUCT]))
    assert found["capacityByDegree"][:3] == pytest.approx([1, 1, 0], abs=0.02)
    assert "capacity by lag" in found.report().html
    with pytest.raises(fitdnn.BadInput, match="not independent"):
        fitdnn.capacity(NOISE.cumsum(), PRODUCT)


def test_a_model_of_arrays_is_characterised_with_and_without_them() -> None:
    run = fitdnn.train(NOISE, PRODUCT, series=True, nodes=6, epochs=0, progress=False)
    assert fitdnn.characterise(run.model, steps=300)["scans"] == {}
    scans = fitdnn.characterise(run.model, NOISE, PRODUCT, steps=300)["scans"]
    assert [each["score"] for each in scans["bias"] if each["value"] == 0] == [pytest.approx(run.scores["testNmse"])]


def test_the_polynomial_wins_on_a_product() -> None:
    found = fitdnn.compare(NOISE, PRODUCT, series=True, nodes=6, loops=1, epochs=0, seeds=1, progress=False)
    scores = {row["name"]: row["score"] for row in found["rows"]}
    assert scores["polynomial"] == pytest.approx(0, abs=1e-12)
    assert scores["linear"] == pytest.approx(1, abs=0.05)
