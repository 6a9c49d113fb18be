"""One neuron by itself: probing it, and fitting its equations to a trace."""

import math
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _java
from ._calls import Call
from ._errors import BadInput
from ._java import Floats
from ._launch import PathLike
from ._report import Report


class Probe:
    """A neuron with no loops around it, in model units. A notebook shows it as its report."""

    def __init__(self, spec: str, neuron: Any) -> None:
        self._spec, self._neuron = spec, neuron
        self._java = _java.type_of(".devices.Probe")(neuron)
        point = _java.type_of(".devices.OperatingPoints").calibration(neuron).point()
        self.operating_point = {str(key): float(value) for key, value in point.asMap().items()}
        """The five keys of a device file, which lead from model units to the device's."""
        self.response_time = float(self._java.responseTime().orElse(math.nan))
        """NaN if the neuron does not settle."""
        self.suggested_theta = float(self._java.suggestedTheta())

    @_java.errors()
    def curve(self, start: float = -3, stop: float = 3, points: int = 201) -> tuple[Floats, Floats]:
        """a, and x at rest as a goes slowly from start to stop. Points with no rest are left out."""
        readings = self._java.sweep(float(start), float(stop), _several(points))
        return np.array([each.a() for each in readings]), np.array([each.x() for each in readings])

    @_java.errors()
    def step(self, a: float = 1, duration: float | None = None, points: int = 201) -> tuple[Floats, Floats]:
        """t and x after the activation jumps from 0 to a; by default until it has settled."""
        if duration is not None and not 0 < duration < math.inf:
            raise BadInput(f"duration must be above 0, not {duration}")
        readings = self._java.step(float(a), float(duration or self._java.settlingTime()), _several(points))
        return np.array([each.time() for each in readings]), np.array([each.x() for each in readings])

    @_java.errors()
    def report(self) -> Report:
        return Report.written_by("probe", self._spec, self._neuron, self._java)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def __repr__(self) -> str:
        return f"<fitdnn.Probe at {self.operating_point}>"


@_java.errors()
def probe(neuron: str, *, operating_point: str | None = None) -> Probe:
    """As the command `fitdnn probe`, for a neuron such as "device:ring.toml". operating_point is "auto" or "none"."""
    catalog, points = _java.entry().catalog(), _java.type_of(".devices.OperatingPoints")
    option = _java.type_of(".training.Options").OPERATING_POINT
    mode = None if operating_point is None else option.parse(operating_point)
    spec = points.spec(catalog, _java.texts({"neuron": neuron})["neuron"], _java.optional(mode))
    created = catalog.create(_java.type_of(".api.neuron.Neuron"), spec)
    _warn(points.calibration(created).warnings())
    return Probe(neuron, created)


class Estimate(NamedTuple):
    value: float
    error: float
    """The standard error; infinite if the data cannot determine the parameter."""
    unit: str


class Fit:
    """A device's fitted equations. A notebook shows it as its report."""

    def __init__(self, name: str, fitted: Any, test: Any) -> None:
        self._page = name, fitted, test
        self.parameters = {
            str(key): Estimate(float(each.value()), float(each.error()), str(each.unit()))
            for key, each in fitted.parameters().items()
        }
        self.indistinguishable = [[str(name) for name in group] for group in fitted.indistinguishable()]
        self.interpolation = str(fitted.interpolation().label())
        self.device_file = str(fitted.deviceFile())
        bulk = _java.type_of(".cli.internal.python.Bulk")
        self.train_rmse = float(fitted.training().rmse())
        self.train_response = _java.floats(bulk.response(fitted.training()))
        """That of the fitted equations, running free."""
        self.test_rmse = None if test is None else float(test.rmse())
        self.test_response = None if test is None else _java.floats(bulk.response(test))

    def save(self, path: PathLike) -> None:
        """Writes the device file with the fitted values, for neuron="device:PATH"."""
        _java.write_text(path, self.device_file)

    @_java.errors()
    def report(self) -> Report:
        return Report.written_by("fit", *self._page)

    def _repr_html_(self) -> str:
        return self.report()._repr_html_()

    def __repr__(self) -> str:
        return f"<fitdnn.Fit with {self.parameters}>"


@_java.errors()
def fit(
    device: PathLike, drive: ArrayLike, response: ArrayLike, *, sample_rate: float,
    test: tuple[ArrayLike, ArrayLike] | None = None, settle: int = 0, interpolation: str | None = None,
) -> Fit:
    """As the command `fitdnn fit`: finds the parameters that a device file marks with fit = true.

    sample_rate: in hertz.
    test: the drive and the response of another trace, to score on.
    settle: so many first samples of a trace set its initial state, and are not scored.
    interpolation: the drive between samples: "band-limited", "linear" or "hold"; by default the one that fits best.
    """
    if not 0 < sample_rate < math.inf:
        raise BadInput(f"sample_rate must be above 0, not {sample_rate}")
    fitting = _java.type_of(".devices.DeviceFit").of(_java.entry().catalog(), _java.path(device)).settle(settle)
    if interpolation is not None:
        fitting = fitting.interpolation(_java.type_of(".devices.Interpolation").named(interpolation))
    trace = _trace(drive, response, sample_rate)
    other = None if test is None else _trace(test[0], test[1], sample_rate)
    fitted = Call().run(lambda: fitting.to(trace))
    _warn(fitted.warnings())
    return Fit(Path(device).name, fitted, None if other is None else fitted.test(other))


def _trace(drive: ArrayLike, response: ArrayLike, sample_rate: float) -> Any:
    if np.ndim(drive) != 1 or np.shape(drive) != np.shape(response):
        raise BadInput(f"drive and response must be rows of one length, not {np.shape(drive)} and {np.shape(response)}")
    return _java.type_of(".devices.Trace").of(_java.doubles(drive), _java.doubles(response), 1 / sample_rate)


def _several(points: int) -> int:
    if points < 2:
        raise BadInput(f"points must be at least 2, not {points}")
    return points


def _warn(messages: Iterable[Any]) -> None:
    for message in messages:
        warnings.warn(str(message), stacklevel=4)
