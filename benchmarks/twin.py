#!/usr/bin/env python3
"""Prints the ratios that an experimenter cares for, in about ten minutes: twin.py LAUNCHER_OF_ANOTHER_VERSION

It runs against.py, experiment.py, and the parts step, states and stream of series.py.
A part that fails does not stop the others.
"""

import sys
import tempfile
import traceback
from functools import partial
from pathlib import Path

import against
import experiment
import series
from common import build


def main(other: str) -> bool:
    """Returns whether any part has failed."""
    build()
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for part in (
            partial(experiment.run, Path(folder)),
            partial(series.stream_of, Path(folder, "ideal")),
            partial(against.whole, other),
            partial(against.ideal, other),
            partial(against.passive, other),
            partial(against.device, other),
            partial(series.step),
            partial(against.paper, other),
            partial(series.states),
        ):
            try:
                part()
            except (Exception, SystemExit):
                traceback.print_exc()
                failed = True
            sys.stdout.flush()
    return failed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]) if len(sys.argv) == 2 else __doc__)
