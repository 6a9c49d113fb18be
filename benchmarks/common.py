"""What the benchmarks share: running fitdnn, and reading its times."""

import json
import os
import statistics
import subprocess
import tempfile
from pathlib import Path

FITDNN = Path(__file__).resolve().parent.parent / "fitdnn"
DEBIAN_FASHION_MNIST = Path("/usr/share/datasets/fashion-mnist")
# The first epochs include Java's just-in-time compilation, which a run of 100 epochs pays once.
WARM_UP_EPOCHS = 2


def train(*options, java=""):
    """Runs `fitdnn train`. Returns its epochs and its peak resident memory in MiB."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(
            [FITDNN, "train", "--out", folder, *map(str, options)],
            env={**os.environ, "FITDNN_OPTS": java},
            stdout=log,
            stderr=log,
        )
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            log.seek(0)
            raise SystemExit(log.read())
        return json.loads(Path(folder, "metrics.json").read_text())["epochs"], usage.ru_maxrss / 1024


def median_seconds(epochs, parts=("trainSeconds", "scoreSeconds")):
    return statistics.median(sum(epoch[part] for part in parts) for epoch in epochs[WARM_UP_EPOCHS:])


def build():
    """Lets the launcher build, so that no measurement includes that."""
    subprocess.run([FITDNN, "--version"], check=True, stdout=subprocess.DEVNULL)
