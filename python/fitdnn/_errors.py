"""The exceptions of the package."""


class BadInput(ValueError):
    """A setting, an array or a file is wrong. The message says which."""


class NumericalError(ArithmeticError):
    """A solve or a training cannot go on. The message says what to try."""


class JavaNotFound(RuntimeError):
    """Java is missing or too old. The message says what to install."""
