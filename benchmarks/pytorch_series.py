#!/usr/bin/env python3
"""Times training on NARMA10 beside the same network in PyTorch, on one thread, once their outputs agree."""

import json
import os
import statistics
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np  # noqa: E402
import torch  # noqa: E402
from common import FITDNN, NARMA, UPDATES, Training, build, timed  # noqa: E402
from series import POINTS, SOLVER, TURNS, UPDATES_PER_EPOCH, WARM_UP_EPOCHS  # noqa: E402
from scipy.special import roots_legendre  # noqa: E402

UPDATES_PER_TURN = 10


class Peer(torch.nn.Module):
    """One neuron with f = sin and x0 = 0. No delay is shorter than the period, so each step is a few dense products."""

    def __init__(self, model: dict[str, Any]) -> None:
        super().__init__()
        self.period, self.delays = model["period"], [loop["delay"] for loop in model["loops"]]
        names = "inputWeights", "modulations", "biases", "outputWeights"
        self.weights = torch.nn.ParameterList(torch.nn.Parameter(torch.tensor(model[name])) for name in names)
        alpha, theta = model["neurons"][0]["alpha"], model["theta"]
        times = (roots_legendre(POINTS)[0] + 1) * theta / 2
        fine, fine_weights = roots_legendre(20)

        def integrals(end: float) -> Any:
            at = (fine + 1) * end / 2
            lagrange = np.vander(at, POINTS) @ np.linalg.inv(np.vander(times))
            return (fine_weights * end / 2 * np.exp(alpha * (at - end))) @ lagrange

        self.table = torch.tensor(np.array([integrals(end) for end in (*times, theta)])).float()
        self.fade = torch.tensor(np.exp(-alpha * times)).float()[:, None, None]
        age = np.arange(self.period + 1)[None, :] - np.arange(self.period + 1)[:, None]
        memory = np.where(age >= 0, np.exp(-alpha * theta * np.abs(age)), 0)
        self.memory = torch.tensor(np.where(memory > 1e-12, memory, 0)).float()

    def forward(self, u: torch.Tensor) -> torch.Tensor:
        """From inputs by step and window to outputs."""
        w_in, modulations, biases, w_out = self.weights
        past = [torch.zeros(POINTS, u.shape[1], self.period)] * (max(self.delays) // self.period + 1)
        edges, readouts = torch.zeros(u.shape[1], 1), []
        for a in u[..., None] * w_in[:, 0] + w_in[:, 1] + biases[0]:
            for delay, modulation in zip(self.delays, modulations):
                steps, rest = divmod(delay, self.period)
                cut = self.period - rest
                a = torch.addcmul(a, modulation, torch.cat([past[-steps - 1][..., cut:], past[-steps][..., :cut]], 2))
            added = torch.tensordot(self.table, torch.sin(a), 1)
            edges = torch.cat([edges[:, -1:], added[-1]], 1) @ self.memory
            past.append(torch.addcmul(added[:-1], self.fade, edges[:, :-1]))
            readouts.append(edges[:, 1:])
        return torch.stack(readouts) @ w_out[0, :-1] + w_out[0, -1]


def checked_peer() -> Peer:
    with tempfile.TemporaryDirectory() as folder:
        path, inputs, u = Path(folder, "model.json"), Path(folder, "u.csv"), torch.rand(100, 1) / 2
        timed("train", *NARMA, *SOLVER, "--no-standardise", "--epochs", 1, "--ridge", 0, "--out", folder)
        timed("export", folder, "--out", path)
        np.savetxt(inputs, u)
        rows = json.loads(subprocess.run([FITDNN, "predict", folder, inputs, "--json"], capture_output=True).stdout)
        peer = Peer(json.loads(path.read_text()))
    difference = (peer(u) - torch.tensor([row["output"] for row in rows])).abs().max().item()
    print(f"largest difference between the outputs: {difference:.1e}")
    if difference > 1e-4:
        raise SystemExit("the peer is not the same network")
    return peer


def main() -> None:
    build()
    torch.set_flush_denormal(True)
    torch.set_num_threads(1)
    peer = checked_peer()
    optimizer = torch.optim.Adam(peer.parameters(), lr=1e-3)
    training = Training(TURNS, *NARMA, *SOLVER, "--threads", 1, warm_up=WARM_UP_EPOCHS)
    turns = []
    for _ in range(TURNS):
        started = time.perf_counter()
        for u in torch.rand(UPDATES_PER_TURN, 80, 32) / 2:
            optimizer.zero_grad(set_to_none=True)
            (peer(u)[30:] - u[29:-1]).square().mean().backward()
            optimizer.step()
        turns.append(time.perf_counter() - started)
        training.take_turn()
    theirs, ours = statistics.mean(turns) / UPDATES_PER_TURN, training.finish(UPDATES) / UPDATES_PER_EPOCH
    print(f"PyTorch {1e3 * theirs:.1f} ms, fitdnn {1e3 * ours:.1f} ms per update, {theirs / ours:.1f} times faster")


if __name__ == "__main__":
    main()
