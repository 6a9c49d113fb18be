"""Finds Java, our jars and the options to start with."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from ._errors import BadInput, JavaNotFound

PathLike = str | os.PathLike[str]

OLDEST_JAVA = 17
PACKAGED = Path(__file__).resolve().parent / "java"
CHECKOUT = PACKAGED.parents[2]
ADVICE = f"""fitdnn needs Java {OLDEST_JAVA} or newer. Install it, or set JAVA_HOME to its folder:
  Windows          winget install EclipseAdoptium.Temurin.21.JRE
  macOS            brew install --cask temurin
  Debian, Ubuntu   sudo apt install openjdk-17-jre-headless
  conda            conda install -c conda-forge openjdk"""


def java_home() -> Path:
    """Asks Java itself, since the `java` on the PATH is often a stub that stands elsewhere."""
    home = os.environ.get("JAVA_HOME", "").strip('"')
    java = shutil.which("java", path=str(Path(home, "bin")) if home else None)
    if java is None:
        raise JavaNotFound(f"JAVA_HOME is {home}, which holds no Java. {ADVICE}" if home else ADVICE)
    # Left alone, Java writes to a pipe in Windows' code page. The property that says otherwise depends on its version.
    in_utf8 = [f"-D{name}.encoding=UTF-8" for name in ("file", "sun.stderr", "stderr")]
    asked = subprocess.run([java, *in_utf8, "-XshowSettings:properties", "-version"], capture_output=True)
    told = asked.stderr.decode("utf-8", errors="replace")
    properties = dict(re.findall(r"^ +(java\.[\w.]+) = (.*?)\r?$", told, re.MULTILINE))
    if "java.home" not in properties:
        raise JavaNotFound(f"{java} does not start. {ADVICE}")
    version = properties["java.specification.version"].removeprefix("1.")
    if int(version) < OLDEST_JAVA:
        raise JavaNotFound(f"{java} is Java {version}. {ADVICE}")
    return Path(properties["java.home"])


def java_library() -> Path:
    home = java_home()
    name = {"win32": "bin/{}/jvm.dll", "darwin": "lib/{}/libjvm.dylib"}.get(sys.platform, "lib/{}/libjvm.so")
    for kind in "server", "client":
        if (home / name.format(kind)).exists():
            return home / name.format(kind)
    raise JavaNotFound(f"The Java in {home} lacks {name.format('server')}. {ADVICE}")


def jar_folder() -> Path:
    """That of the wheel. In a checkout it is the launcher's, which builds if the sources have changed."""
    if PACKAGED.is_dir():
        return PACKAGED
    if os.name != "posix" or not (CHECKOUT / "pom.xml").exists():
        raise ImportError("This copy of fitdnn has no jars; install it with pip, without --editable")
    subprocess.run([CHECKOUT / "fitdnn", "--version"], stdout=subprocess.DEVNULL, check=True)
    return CHECKOUT / "target" / "lib"


def java_options() -> list[str]:
    file = (PACKAGED if PACKAGED.is_dir() else CHECKOUT / "config") / "java-options"
    options = [line for line in file.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    if Path("/sys/kernel/mm/transparent_hugepage").is_dir():
        options.append("-XX:+UseTransparentHugePages")
    return options + shlex.split(os.environ.get("FITDNN_OPTS", ""), posix=os.name == "posix")


def use_plugins(*jars_or_folders: PathLike) -> None:
    """Adds Java plug-ins. Call it before anything else; worker processes inherit them."""
    if "jpype" in sys.modules and sys.modules["jpype"].isJVMStarted():
        raise BadInput("Java is already running; call use_plugins first, after restarting Python")
    for path in map(Path, jars_or_folders):
        if not path.exists():
            raise BadInput(f"the plug-in {path} does not exist; check the path")
        entries = [os.environ.get("FITDNN_PLUGINS"), path.resolve(), *sorted(path.resolve().glob("*.jar"))]
        os.environ["FITDNN_PLUGINS"] = os.pathsep.join(str(entry) for entry in entries if entry)
