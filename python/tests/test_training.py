import json
import os
import re
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import fitdnn
from fitdnn import _launch

Table = tuple[np.ndarray, np.ndarray]
TINY = {"nodes": 4, "loops": 3, "epochs": 4, "test_share": 0}
MANUAL = Path(__file__).parents[2] / "docs" / "python.md"


def command(*arguments: str, **environment: str) -> subprocess.CompletedProcess[str]:
    environment = {**os.environ, "PYTHONPATH": str(Path(fitdnn.__file__).parents[1]), **environment}
    return subprocess.run([sys.executable, "-m", "fitdnn", *arguments], env=environment, capture_output=True, text=True)


def mapped(signals: fitdnn.Signals) -> np.ndarray:
    """The map limit, written from the meaning of the signals alone."""
    x = np.zeros(len(signals.drive))
    for slot in range(len(x)):
        delayed = np.where(slot >= signals.delays, x[np.maximum(0, slot - signals.delays)], 0)
        x[slot] = np.sin(signals.drive[slot] + signals.bias[slot] + signals.modulations[:, slot] @ delayed)
    return x


def test_java_is_found_in_a_folder_with_an_accent_whatever_its_code_page(monkeypatch: pytest.MonkeyPatch) -> None:
    real, home = _launch.java_home(), Path("Jürgen").absolute()
    (home / "bin").mkdir(parents=True)
    for part in "lib", "conf":
        (home / part).symlink_to(real / part)
    java = home / "bin" / "java"
    java.write_text(f'#!/bin/sh\nexec "{real}/bin/java" -Dfile.encoding=Cp1252 "-Djava.home={home}" "$@"\n', "utf-8")
    java.chmod(0o755)
    monkeypatch.setenv("JAVA_HOME", str(home))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    assert _launch.java_home() == home


@pytest.mark.parametrize("hardware", ["ideal", "optoelectronic"])
def test_a_bench_plays_each_test_sample_once(quadrants: Table, hardware: str) -> None:
    X, y = quadrants
    played = []

    def bench(signals: fitdnn.Signals) -> np.ndarray:
        played.append(signals)
        return mapped(signals)

    fitdnn.train(X, y, **TINY).model.evaluate(X[:10], y[:10], bench=bench, hardware=hardware)
    assert len(played) == 10


def test_arrays_train_as_the_command_does_on_the_vector_kernels() -> None:
    (X, y), test = fitdnn.load_data(task="fashion-mnist-sample")
    assert test is not None and X.shape == (6000, 28, 28)
    np.savez("clothes.npz", x_train=X[:300], y_train=y[:300], x_test=test[0][:50], y_test=test[1][:50])
    printed = command("train", "--data", "clothes.npz", "--nodes", "8", "--epochs", "2", "--out", "theirs", "--json")
    run = fitdnn.train(X[:300], y[:300], test=(test[0][:50], test[1][:50]), nodes=8, epochs=2, out="ours")
    assert run.scores["testAccuracy"] == json.loads(printed.stdout)["testAccuracy"]
    assert np.array_equal(run.model.outputs(X[:3]), fitdnn.load("theirs").outputs(X[:3] / 255))
    assert json.loads(Path("ours/metrics.json").read_text())["kernels"] == "vector"


def test_the_command_says_what_to_install() -> None:
    result = command("list", JAVA_HOME="", PATH="")
    assert result.returncode == 1 and "needs Java 17" in result.stderr and "Traceback" not in result.stderr


def test_the_first_layer_follows_its_closed_form(quadrants: Table) -> None:
    model = fitdnn.train(*quadrants, **TINY).model
    solved = model.simulate([0.3, -0.2], points=4)
    assert solved.x[:5] == pytest.approx(np.sin(solved.signals.drive[0]) * (1 - np.exp(-solved.t[:5])), abs=1e-6)
    assert solved.states.ravel() == pytest.approx(solved.x[4::4])
    assert solved.output == pytest.approx(model.predict_proba([[0.3, -0.2]])[0])


def test_hardware_scores_by_dict_and_by_file(quadrants: Table) -> None:
    X, y = quadrants
    model = fitdnn.train(X, y, nodes=12, epochs=30, rate=0.03).model
    Path("noisy.toml").write_text("[readout]\nnoise = 1\n")
    score = model.evaluate(X, y, hardware={"readout": {"noise": 1}}, devices=2)
    assert score.ideal == np.mean(model.predict(X) == y)
    assert score.devices[1] == np.mean(model.predict(X, hardware="noisy.toml", device=2) == y)
    assert score.costs == {"readout.noise": pytest.approx(score.ideal - score.devices.mean())}
    assert score.mean < score.ideal


def test_a_bench_gets_the_signals_in_the_callers_thread(quadrants: Table) -> None:
    X, model, threads = quadrants[0], fitdnn.train(*quadrants, layers=3, **TINY).model, set()

    def bench(signals: fitdnn.Signals) -> np.ndarray:
        threads.add(threading.current_thread())
        return mapped(signals)

    for rows in X[:2], X:
        assert model.outputs(rows, bench=bench) == pytest.approx(model.outputs(rows, solver="map"), abs=1e-5)
    assert threads == {threading.current_thread()}


@pytest.mark.parametrize("failure", [TimeoutError("no trigger"), KeyboardInterrupt()], ids=repr)
def test_a_failing_bench_loses_no_finished_epoch(quadrants: Table, failure: BaseException) -> None:
    X, y = quadrants[0][:40], quadrants[1][:40]
    before: list[dict[str, float]] = []
    after: list[dict[str, float]] = []

    def failing(signals: fitdnn.Signals) -> np.ndarray:
        if len(before) == 3:
            raise failure
        return mapped(signals)

    with pytest.raises(type(failure)) as raised:
        fitdnn.train(X, y, bench=failing, progress=before.append, **TINY)
    assert raised.value is failure
    [folder] = Path("runs").iterdir()
    with pytest.raises(fitdnn.BadInput, match="pass it again"):
        fitdnn.train(X, y, resume=folder)
    resumed = fitdnn.train(X, y, bench=mapped, resume=folder, progress=after.append)
    assert [epoch["epoch"] for epoch in after] == [4]
    assert np.array_equal(resumed.model.outputs(X), fitdnn.train(X, y, bench=mapped, **TINY).model.outputs(X))


def test_the_example_gains_from_its_bench(capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(Path(__file__).parents[1] / "examples" / "bench.py"), run_name="__main__")
    alone, through = (float(line.split(": ")[1].split()[0]) for line in capsys.readouterr().out.splitlines())
    assert through > 0.9 and 1 - through < (1 - alone) / 2


def mapped_neurons(signals: fitdnn.Signals) -> np.ndarray:
    x = np.zeros_like(signals.drive)
    for slot in range(x.shape[1]):
        a = signals.drive[:, slot] + signals.bias[:, slot]
        for gains, delay, source, target in zip(signals.modulations, signals.delays, signals.sources, signals.targets):
            a[target] += gains[slot] * x[source, slot - delay] if slot >= delay else 0
        x[:, slot] = np.sin(a)
    return x


def test_a_bench_plays_a_series_on_two_neurons_and_survives_an_exception() -> None:
    u = np.random.default_rng(1).uniform(-1, 1, (150, 1))
    settings: dict[str, Any] = dict(
        series=True, nodes=4, neurons=2, loops=2, window=4, washout=1, batch_size=1, epochs=2, solver="map",
    )
    epochs: list[dict[str, float]] = []

    def failing(signals: fitdnn.Signals) -> np.ndarray:
        if epochs:
            raise TimeoutError("no trigger")
        return mapped_neurons(signals)

    with pytest.raises(TimeoutError):
        fitdnn.train(u[1:], u[:-1], bench=failing, out="run", progress=epochs.append, **settings)
    model = fitdnn.train(u[1:], u[:-1], bench=mapped_neurons, resume="run", progress=epochs.append).model
    assert [epoch["epoch"] for epoch in epochs] == [1, 2]
    assert model.outputs(u, bench=mapped_neurons) == pytest.approx(model.outputs(u), abs=1e-3)


def test_the_series_example_finds_its_loops_and_gains_from_its_bench(capsys: pytest.CaptureFixture[str]) -> None:
    runpy.run_path(str(Path(__file__).parents[1] / "examples" / "series_bench.py"), run_name="__main__")
    alone, *loops, calibrated, through = map(float, re.findall(r"-?\d+\.\d+", capsys.readouterr().out))
    assert loops == pytest.approx([0.8, 1.15, 0.5, -0.25], abs=0.02)
    assert max(calibrated, through) < alone / 2


def test_ctrl_c_stops_a_run_and_frees_its_folder(quadrants: Table) -> None:
    # A job in the background starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        fitdnn.train(*quadrants, epochs=10**4, out="run", progress=lambda _: signal.raise_signal(signal.SIGINT))
    assert Path("run/checkpoint.safetensors").exists()
    assert len(fitdnn.train(*quadrants, out="run", overwrite=True, **TINY).epochs) == 4


def test_many_whole_numbers_as_targets_get_a_warning(quadrants: Table) -> None:
    with pytest.warns(UserWarning, match='30 classes; if they are amounts, give goal="regression"'):
        fitdnn.train(quadrants[0], np.arange(len(quadrants[0])) % 30, **TINY)


def test_progress_and_report(quadrants: Table, capsys: Any, monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setattr("fitdnn._calls.ProgressLine.QUIET_SECONDS", 0)
    run = fitdnn.train(*quadrants, **TINY)
    assert f"epoch 4  trainLoss {run.epochs[3]['trainLoss']:.4g}" in capsys.readouterr().err
    frame = run._repr_html_()
    assert frame is not None and frame.count("<") == 2 and str(run.epochs[3]["trainLoss"]) in frame


@pytest.mark.parametrize(("settings", "error", "message"), [
    ({"nodez": 3}, fitdnn.BadInput, "nodes"),
    ({"theta": -1}, ValueError, "theta must be above 0"),
    ({"nodes": object()}, fitdnn.BadInput, "nodes takes a number"),
    ({"task": "mnist"}, fitdnn.BadInput, "comes from arrays"),
    ({"bench": lambda signals: [0.0]}, fitdnn.BadInput, "returned 1 values"),
    ({"bench": lambda signals: signals.drive * np.nan}, fitdnn.BadInput, "finite numbers"),
    ({"neuron": "relu", "optimizer": "sgd", "rate": 1e30}, fitdnn.NumericalError, "diverged"),
])
def test_errors_carry_our_message(quadrants: Table, settings: dict[str, Any], error: Any, message: str) -> None:
    with pytest.raises(error, match=message):
        fitdnn.train(*quadrants, **{**TINY, **settings})


def test_a_model_refuses_what_it_would_ignore(quadrants: Table) -> None:
    model = fitdnn.train(*quadrants, **TINY).model
    with pytest.raises(fitdnn.BadInput, match="but not theta"):
        model.predict(quadrants[0], theta=2)
    with pytest.raises(fitdnn.BadInput, match="no class 'third'"):
        model.evaluate([[0, 0]], ["third"])


@pytest.mark.parametrize("block", re.findall(r"(?s)```python\n(.*?)```", MANUAL.read_text(encoding="utf-8")), ids=len)
def test_the_manuals_programs_run(block: str, capsys: pytest.CaptureFixture[str]) -> None:
    exec(block, {})
    assert capsys.readouterr().out
