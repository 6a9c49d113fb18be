"""The fitdnn command, without a shell."""

import os
import signal
import subprocess
import sys

from . import _launch
from ._errors import JavaNotFound


def main() -> int:
    try:
        java = str(_launch.java_home() / "bin" / "java")
    except JavaNotFound as missing:
        print(f"error: {missing}", file=sys.stderr)
        return 1
    options = [f"-Dfitdnn.terminal={str(sys.stderr.isatty()).lower()}", *_launch.java_options()]
    command = [java, *options, "-cp", str(_launch.jar_folder() / "*"), "org.fitdnn.cli.Main", *sys.argv[1:]]
    if os.name == "posix":
        # Java takes its encoding of file names from the locale, and the C locale has no accents.
        if os.environ.get("LC_ALL") in ("C", "POSIX"):
            os.environ["LC_ALL"] = "C.UTF-8"
        os.execv(java, command)
    # Windows cannot replace a process. Ctrl-C reaches Java too, and we wait while it saves the run.
    signal.signal(signal.SIGINT, lambda *ignored: None)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
