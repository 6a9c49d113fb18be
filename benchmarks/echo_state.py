#!/usr/bin/env python3
"""Scores ReservoirPy's echo-state network, with 50 and 400 units, on the data and by the rules of `fitdnn compare`.

    echo_state.py task=narma10
    echo_state.py data=link.csv test-data=more.csv label=bit lag=6

The arguments are fitdnn's data settings, and test-share. It needs ReservoirPy, and fitdnn's Python package.
Four settings and the penalty are tuned for each seed, on the last fifth of the training part.
"""

import statistics
import sys
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from reservoirpy.nodes import Reservoir

import fitdnn

Floats = NDArray[np.float64]
SEEDS = 1, 2, 3, 4, 5
WASHOUT = 30
SEARCH_STEPS = 6000
PENALTIES = 10.0 ** np.arange(0, -17, -1)
CHOICES = {
    "input_scaling": [0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7, 1.2],
    "sr": [0.1, 0.3, 0.6, 0.8, 0.9, 0.95, 1, 1.2],
    "bias": [0.03, 0.1, 0.3, 0.6, 1, 2],
    "lr": [0.2, 0.4, 0.7, 1],
}
FIRST = {"input_scaling": 0.1, "sr": 0.8, "bias": 0.3, "lr": 1.0}
STARTS, HISTORY, FREE_STEPS, SHOWN_STEP, MOST_VALID_ERROR = 50, 300, 1000, 84, 0.4


class Part(NamedTuple):
    """In the units of the training part's spread."""

    inputs: Floats
    targets: Floats

    def rows(self, first: int, end: int | None) -> "Part":
        return Part(self.inputs[first:end], self.targets[first:end])


def load(settings: dict[str, str]) -> tuple[Part, Part]:
    share = float(settings.pop("test-share", 0.2))
    train, test = fitdnn.load_data(**settings)
    parts = [Part(*(np.asarray(a, float).reshape(len(a), -1) for a in part[:2])) for part in (train, test) if part]
    cut = len(parts[0].inputs) - round(share * len(parts[0].inputs))
    fitted, scored = parts if test else (parts[0].rows(0, cut), parts[0].rows(cut, None))
    fitted, scored = (
        Part(*((a - known.mean(0)) / known.std(0) for a, known in zip(part, fitted))) for part in (fitted, scored)
    )
    return fitted, scored


def build(units: int, seed: int, choice: dict[str, float]) -> Any:
    random = np.random.default_rng(seed)
    biases = choice["bias"] * random.uniform(-1, 1, units)

    def uniform(*shape: int, **unused: Any) -> Floats:
        return choice["input_scaling"] * random.uniform(-1, 1, shape)

    return Reservoir(units, lr=choice["lr"], sr=choice["sr"], Win=uniform, bias=biases, seed=seed)


def states(reservoir: Any, part: Part) -> Floats:
    """From rest, with a last column of ones."""
    if reservoir.initialized:
        reservoir.reset()
    return np.column_stack([reservoir.run(part.inputs), np.ones(len(part.inputs))])


def read_outs(nodes: Floats, targets: Floats, penalties: Floats) -> list[Floats]:
    """Ridge regressions, from one decomposition. The first steps are left out, since the start still shows in them."""
    lead = 3 * WASHOUT
    triangle = np.asarray(np.linalg.qr(np.column_stack([nodes, targets])[lead:], mode="r"))
    left, values, right = np.linalg.svd(triangle[:, :nodes.shape[1]], full_matrices=False)
    shares = left.T @ triangle[:, nodes.shape[1]:]
    return [right.T @ ((values / (values**2 + each * len(nodes)))[:, None] * shares) for each in penalties]


def nmse(outputs: Floats, targets: Floats) -> float:
    return float(np.mean(np.mean((outputs - targets)[WASHOUT:] ** 2, axis=0) / targets[WASHOUT:].var(0)))


def validate(reservoir: Any, train: Part) -> tuple[float, float]:
    """The least error, and its penalty."""
    cut = len(train.inputs) * 4 // 5
    fitted, held = train.rows(0, cut), train.rows(cut, None)
    weights = read_outs(states(reservoir, fitted), fitted.targets, PENALTIES)
    nodes = states(reservoir, held)
    return min((nmse(nodes @ each, held.targets), float(penalty)) for each, penalty in zip(weights, PENALTIES))


def tune(units: int, seed: int, train: Part) -> dict[str, float]:
    """Takes the best step to a neighbouring value, for as long as one helps."""
    errors: dict[str, float] = {}

    def error(choice: dict[str, float]) -> float:
        if repr(choice) not in errors:
            errors[repr(choice)] = validate(build(units, seed, choice), train.rows(0, SEARCH_STEPS))[0]
        return errors[repr(choice)]

    best, before = FIRST, None
    while best != before:
        before = best
        for name, values in CHOICES.items():
            place = values.index(best[name])
            best = min(({**best, name: float(value)} for value in values[max(0, place - 1):place + 2]), key=error)
    return best


def free_runs(reservoir: Any, weights: Floats, nodes: Floats, train: Part, test: Part) -> tuple[float, float]:
    """The median of the valid steps, and the mean squared error at the shown step."""
    slope, offset = np.array([np.polyfit(y[:-1], u[1:], 1) for u, y in zip(train.inputs.T, train.targets.T)]).T
    spread = test.targets.std(0)
    valid, squares = [], []
    for start in np.linspace(HISTORY, len(nodes) - FREE_STEPS, STARTS).astype(int):
        reservoir.state = {"out": nodes[start, :-1]}
        output, errors, first_miss = nodes[start] @ weights, list[float](), FREE_STEPS
        while len(errors) < max(SHOWN_STEP, first_miss):
            errors.append(min(10, np.sqrt(np.mean(((output - test.targets[start + len(errors)]) / spread) ** 2))))
            first_miss = min(first_miss, len(errors) - 1) if errors[-1] > MOST_VALID_ERROR else first_miss
            output = reservoir.step(slope * output + offset) @ weights[:-1] + weights[-1]
        valid.append(first_miss)
        squares.append(errors[SHOWN_STEP - 1] ** 2)
    return statistics.median(valid), statistics.fmean(squares)


def figures(reservoir: Any, train: Part, test: Part) -> dict[str, float]:
    weights, = read_outs(states(reservoir, train), train.targets, np.array([validate(reservoir, train)[1]]))
    nodes = states(reservoir, test)
    levels = np.unique(train.targets)
    if len(levels) == 2:
        wrong = (nodes @ weights > levels.mean()) != (test.targets > levels.mean())
        return {"bit error rate": float(wrong[WASHOUT:].mean())}
    found = {"NMSE": nmse(nodes @ weights, test.targets)}
    if train.inputs.shape == train.targets.shape and np.allclose(train.inputs[1:], train.targets[:-1], atol=0.02):
        found["valid steps"], found[f"NMSE of step {SHOWN_STEP}"] = free_runs(reservoir, weights, nodes, train, test)
    return found


def main(arguments: list[str]) -> None:
    if not arguments or not all("=" in each for each in arguments):
        raise SystemExit(__doc__)
    train, test = load(dict(each.split("=", 1) for each in arguments))
    for units in 50, 400:
        choices = {seed: tune(units, seed, train) for seed in SEEDS}
        print(f"{units} units; for the first seed {choices[SEEDS[0]]}")
        runs = [figures(build(units, seed, choice), train, test) for seed, choice in choices.items()]
        for name in runs[0]:
            values = [run[name] for run in runs]
            print(f"  {name}: {statistics.fmean(values):.3g} +- {statistics.stdev(values):.2g}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
