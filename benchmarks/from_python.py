#!/usr/bin/env python3
"""Times training from Python against the command, taking turns, and one prediction once warm."""

import statistics
import subprocess
import sys
import tempfile
import time

from common import FITDNN, build, timed

ROUNDS = 3
CHECKOUT = f"import sys; sys.path.insert(0, {str(FITDNN.parent / 'python')!r}); import fitdnn\n"
BY_TASK = "fitdnn.train(task='fashion-mnist', out=sys.argv[1], overwrite=True)"
ARRAYS = """import numpy
arrays = numpy.load(sys.argv[1] + '/arrays.npz')
fitdnn.train(arrays['X'], arrays['y'], test=(arrays['Xt'], arrays['yt']), epochs=60, out=sys.argv[1], overwrite=True)"""
STORE = """import numpy
(X, y), (Xt, yt) = fitdnn.load_data(task='fashion-mnist')
numpy.savez(sys.argv[1] + '/arrays.npz', X=X, y=y, Xt=Xt, yt=yt)"""
PREDICT = """import numpy, timeit
model, one = fitdnn.load(sys.argv[1]), numpy.load(sys.argv[1] + '/arrays.npz')['Xt'][:1]
times = timeit.repeat(lambda: model.predict(one), number=1, repeat=1000)[500:]
print(f'one prediction: {1e3 * numpy.median(times):.2f} ms')"""


def in_python(program: str, folder: str) -> float:
    """The seconds of a whole process, as for the command."""
    started = time.perf_counter()
    subprocess.run([sys.executable, "-c", CHECKOUT + program, folder], check=True, stderr=subprocess.DEVNULL)
    return time.perf_counter() - started


def main() -> None:
    build()
    with tempfile.TemporaryDirectory() as folder:
        in_python(STORE, folder)
        rounds = [
            (
                timed("train", "--task", "fashion-mnist", "--out", folder, "--overwrite"),
                in_python(BY_TASK, folder),
                in_python(ARRAYS, folder),
            )
            for _ in range(ROUNDS)
        ]
        command, by_task, arrays = map(statistics.fmean, zip(*rounds))
        print(f"the command: {command:.1f} s; Python by task: {by_task / command:.2f}; arrays: {arrays / command:.2f}")
        in_python(PREDICT, folder)


if __name__ == "__main__":
    main()
