#!/usr/bin/env python3
"""Times mini-batch training beside the same network in PyTorch, after checking that the two gradients agree.

Both sides use N = D = 100, L = 2, three Gauss points, AdamW and batches of 128, without augmentation.
"""

import argparse
import gzip
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# OpenBLAS reads its settings when it is loaded, so the first argument is read here.
THREADS = int(sys.argv[1]) if len(sys.argv) > 1 and sys.argv[1].isdigit() else 1
os.environ["OPENBLAS_NUM_THREADS"] = str(THREADS)
# It falls back to very old kernels on a processor that is newer than itself.
if "avx512f" in Path("/proc/cpuinfo").read_text():
    os.environ.setdefault("OPENBLAS_CORETYPE", "SkylakeX")

import numpy as np  # noqa: E402
import torch  # noqa: E402
from common import DEBIAN_FASHION_MNIST, FITDNN, UPDATES, Training, build  # noqa: E402
from scipy.special import roots_legendre  # noqa: E402

POINTS = 3
SOLVER = f"collocation:points={POINTS}"
TURNS = 12


class Peer(torch.nn.Module):
    """A two-layer Fit-DNN with x0 = 0, f = sin and g = identity. Every step is a dense product over the whole batch."""

    def __init__(self, model: dict[str, Any]) -> None:
        super().__init__()
        inputs, outputs = (torch.tensor(model[name]) for name in ("inputWeights", "outputWeights"))
        nodes, alpha, theta = len(inputs), model["alpha"], model["theta"]
        hidden, self.mask = torch.zeros(nodes, nodes), torch.zeros(nodes, nodes)
        for delay, values in zip(model["delays"], model["modulations"][0]):
            for node in range(max(0, delay - nodes), min(nodes, delay)):
                hidden[node, node + nodes - delay], self.mask[node, node + nodes - delay] = values[node], 1
        parts = inputs[:, :-1], inputs[:, -1], hidden, torch.tensor(model["biases"][0]), outputs[:, :-1], outputs[:, -1]
        self.weights = torch.nn.ParameterList(torch.nn.Parameter(part.contiguous()) for part in parts)

        times = (roots_legendre(POINTS)[0] + 1) * theta / 2
        fine, fine_weights = roots_legendre(20)
        fine = (fine + 1) * theta / 2
        lagrange = np.vander(fine, POINTS) @ np.linalg.inv(np.vander(times))
        self.quadrature = torch.tensor((fine_weights * theta / 2 * np.exp(alpha * (fine - theta))) @ lagrange).float()
        self.fade = torch.tensor(np.exp(-alpha * times)).float()[:, None, None]
        self.alpha, self.rise = alpha, -np.expm1(-alpha * theta) / alpha
        # Row k says how much of what slot k adds is left at the start of each slot. Slow subnormal tails are cut.
        age = np.arange(nodes + 1)[None, :] - np.arange(-1, nodes)[:, None] - 1
        memory = np.where(age >= 0, np.exp(-alpha * theta * np.abs(age)), 0)
        self.memory = torch.tensor(np.where(memory > 1e-12, memory, 0)).float()

    def forward(self, u: torch.Tensor) -> torch.Tensor:
        w_in, b_in, hidden, bias, w_out, b_out = self.weights
        f = torch.sin(torch.nn.functional.linear(u, w_in, b_in))
        edges = f @ (self.rise * self.memory[1:])
        # In the first layer x = rest + (start - rest) exp(-alpha t), so two products serve all points.
        rest = f / self.alpha
        steady, transient = torch.stack([rest, edges[:, :-1] - rest]) @ (hidden * self.mask).T
        added = torch.tensordot(self.quadrature, torch.sin(torch.addcmul(steady + bias, self.fade, transient)), 1)
        return torch.nn.functional.linear(torch.cat([edges[:, -1:], added], 1) @ self.memory[:, 1:], w_out, b_out)


def fitdnn(*arguments: object) -> Any:
    return json.loads(subprocess.run([FITDNN, *map(str, arguments), "--json"], check=True, capture_output=True).stdout)


def checked_model(data: Path, images: torch.Tensor, labels: torch.Tensor) -> Any:
    """A briefly trained model, on which the peer's gradient has been held against ours."""
    with tempfile.TemporaryDirectory() as folder:
        path, inputs, targets = (Path(folder, name) for name in ("model.json", "u.csv", "y.csv"))
        fitdnn("train", "--task", "fashion-mnist", "--data", data, "--samples", 2000, "--epochs", 1, "--out", folder)
        fitdnn("export", folder, "--out", path)
        np.savetxt(inputs, images[:8], delimiter=",")
        np.savetxt(targets, np.eye(10)[labels[:8]], delimiter=",")
        ours = fitdnn("gradient", path, "--input", inputs, "--target", targets, "--solver", SOLVER)
        model = json.loads(path.read_text())
    peer = Peer(model)
    torch.nn.functional.cross_entropy(peer(images[:8]), labels[:8]).backward()
    difference = max((a.grad - b).abs().max().item() for a, b in zip(peer.weights, Peer({**model, **ours}).weights))
    print(f"largest difference between the gradients: {difference:.1e}")
    if difference > 1e-5:
        raise SystemExit("the peer is not the same network")
    return model


def peer_epochs(model: dict[str, Any], images: torch.Tensor, labels: torch.Tensor) -> Iterator[float]:
    """Trains, and yields the seconds of each epoch."""
    peer = Peer(model)
    optimizer = torch.optim.AdamW(peer.parameters(), lr=3e-3, weight_decay=0.1)
    while True:
        started = time.perf_counter()
        for batch in torch.randperm(len(images)).split(128):
            optimizer.zero_grad(set_to_none=True)
            torch.nn.functional.cross_entropy(peer(images.index_select(0, batch)), labels[batch]).backward()
            optimizer.step()
        yield time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("threads", type=int, nargs="?", default=1)
    parser.add_argument("--data", type=Path, default=DEBIAN_FASHION_MNIST, help="the four IDX files")
    arguments = parser.parse_args()
    build()
    torch.set_flush_denormal(True)
    # The threads go to OpenBLAS. A pool of PyTorch's own would fight it for the cores, and take four times as long.
    torch.set_num_threads(1)

    def read(name: str, header: int) -> torch.Tensor:
        content = gzip.decompress((arguments.data / name).read_bytes())
        return torch.tensor(np.frombuffer(content, np.uint8, offset=header))

    images = read("train-images-idx3-ubyte.gz", 16).view(-1, 784) / 255
    labels = read("train-labels-idx1-ubyte.gz", 8).long()
    peer = peer_epochs(checked_model(arguments.data, images, labels), images, labels)
    next(peer)
    options = "--task", "fashion-mnist", "--data", arguments.data, "--augment", "none", "--solver", SOLVER
    training = Training(TURNS, *options, "--threads", THREADS)
    epochs = []
    for _ in range(TURNS):
        epochs.append(next(peer))
        training.take_turn()
    theirs, ours = statistics.mean(epochs), training.finish(UPDATES)
    print(f"PyTorch {theirs:.3f} s, fitdnn {ours:.3f} s per epoch, {theirs / ours:.1f} times faster")


if __name__ == "__main__":
    main()
