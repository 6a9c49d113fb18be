"""The one Java of this process, and the values and errors that cross to and from it."""

import functools
import logging
import os
import re
import threading
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import jpype
import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _launch
from ._errors import BadInput, NumericalError

Floats = NDArray[np.float64]

_ERRORS: dict[str, type[Exception]] = {
    "org.fitdnn.api.BadInputException": BadInput,
    "java.nio.file.InvalidPathException": BadInput,
    "org.fitdnn.api.NumericalException": NumericalError,
    "java.io.UncheckedIOException": OSError,
}
_DEBIAN_JPYPE = "/usr/share/java/org.jpype.jar"
_PATH_NAMES = "data", "test-data", "init", "cache", "file", "path"
_starting = threading.Lock()
_owner: int | None = None


def start() -> None:
    global _owner
    with _starting:
        if _owner is None:
            _start_java()
            _owner = os.getpid()
    if _owner != os.getpid():
        raise RuntimeError("Java does not survive a fork; use multiprocessing.get_context('spawn'), or joblib")


def _start_java() -> None:
    library = None if jpype.isJVMStarted() else _launch.java_library()
    jars = [*map(str, sorted(_launch.jar_folder().glob("*.jar")))]
    jars += filter(None, os.environ.get("FITDNN_PLUGINS", "").split(os.pathsep))
    if library is None:
        for jar in jars:
            jpype.addClassPath(jar)
    else:
        # Debian keeps JPype's own jar where JPype does not look for it.
        if jpype.__file__.startswith("/usr/lib/") and os.path.exists(_DEBIAN_JPYPE):
            jars.append(_DEBIAN_JPYPE)
        # With -Xrs, Java leaves Ctrl-C and other signals to Python.
        jpype.startJVM(str(library), "-Xrs", *_launch.java_options(), classpath=jars, interrupt=True)
    jpype.JClass("org.fitdnn.cli.internal.output.Logs").keep()


def type_of(name: str) -> Any:
    """A Java class; a name that starts with a dot is under org.fitdnn."""
    start()
    return _class("org.fitdnn" + name if name.startswith(".") else name)


@functools.cache
def _class(name: str) -> Any:
    return jpype.JClass(name)


@functools.cache
def entry() -> Any:
    return type_of(".Fitdnn").create()


@contextmanager
def errors() -> Iterator[None]:
    """Turns Java's exceptions into ours, and its log lines into warnings. Also works as a decorator."""
    start()
    try:
        yield
    except jpype.JException as error:
        for name, ours in _ERRORS.items():
            if isinstance(error, type_of(name)):
                raise ours(str(error.getMessage())) from None
        if isinstance(error, type_of("java.lang.OutOfMemoryError")):
            advice = "raise its heap with -Xmx in FITDNN_OPTS, or lower nodes, delays, window or pause"
            raise MemoryError(f"Java is out of memory; {advice}") from None
        raise RuntimeError(f"fitdnn failed inside Java:\n{error.stacktrace()}") from None
    finally:
        pass_on_logs()


def pass_on_logs() -> None:
    for line in str(type_of(".cli.internal.output.Logs").take()).splitlines():
        if line.startswith("INFO "):
            logging.getLogger("fitdnn").info(line.removeprefix("INFO "))
        else:
            warnings.warn_explicit(line.removeprefix("WARN "), UserWarning, "fitdnn", 0)


def texts(values: Mapping[str, Any], prefix: str = "") -> dict[str, str]:
    """Settings as they would be typed. None is left out; a dict, or __ in a name, reaches into a part."""
    typed = {}
    for key, value in values.items():
        name = prefix + key.replace("__", ".")
        # The parameters of a device file are the user's own names, and may hold underscores.
        name = name if name.startswith("neuron.") else name.replace("_", "-")
        if isinstance(value, Mapping):
            typed.update(texts(value, name + "."))
        elif value is not None:
            typed[name] = _anchored(name, _text(name, value))
    return typed


def _text(name: str, value: Any) -> str:
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, (list, tuple, range, np.ndarray)):
        return ",".join(_text(name, entry) for entry in value)
    if isinstance(value, (str, int, float, np.number)):
        return str(value)
    if isinstance(value, os.PathLike):
        return str(os.fspath(value))
    raise BadInput(f"{name} takes a number, a text, a path or a list, not a {type(value).__name__}")


def _anchored(name: str, text: str) -> str:
    """With absolute paths, also in a plug-in's arguments, since Java does not follow os.chdir."""
    if name.split(".")[-1] in _PATH_NAMES:
        return text and os.path.abspath(text)

    def absolute(word: re.Match[str]) -> str:
        return os.path.abspath(word[0]) if re.search(r"\.[A-Za-z]|/", word[0]) and os.path.isfile(word[0]) else word[0]

    # A word may start with a Windows drive.
    return re.sub(r"(?:\b[A-Za-z]:)?[^:,=]+", absolute, text)


def settings(typed: Mapping[str, str]) -> Any:
    return type_of(".training.Settings").of(type_of("java.util.HashMap")(dict(typed)))


def strings(values: Any) -> Any:
    return type_of("java.util.ArrayList")([jpype.JString(str(value)) for value in values])


def optional(value: Any) -> Any:
    return type_of("java.util.Optional").ofNullable(value)


def path(value: _launch.PathLike) -> Any:
    """Absolute, since Java keeps the working folder that it started in."""
    return type_of("java.io.File")(os.path.abspath(value)).toPath()


@errors()
def write_text(file: _launch.PathLike, text: str) -> None:
    """Whole or not at all."""
    type_of(".internal.io.AtomicFiles").write(path(file), jpype.JString(text))


def doubles(values: ArrayLike) -> Any:
    start()
    return jpype.JArray.of(np.ascontiguousarray(values, dtype=np.float64))


def floats(array: Any) -> Floats:
    """A copy of a Java array of one or two dimensions."""
    return np.array(array, dtype=np.float64)


def matrix(rows: Any) -> Floats:
    """A copy of an EJML matrix."""
    return floats(rows.data)[:rows.numRows * rows.numCols].reshape(rows.numRows, rows.numCols)
