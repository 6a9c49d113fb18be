"""NumPy arrays and data frames as Java's data sets."""

import numbers
import warnings
from typing import Any

import jpype
import numpy as np
from numpy.typing import NDArray

from . import _java
from ._errors import BadInput
from ._java import Floats

MANY_CLASSES = 20


def column_names(table: Any) -> list[str]:
    """Those of a data frame, if all are texts."""
    names = list(getattr(table, "columns", []))
    return names if all(isinstance(name, str) for name in names) else []


def is_classification(schema: Any) -> bool:
    return str(schema.goal().label()) == "classification"


def classes_of(schema: Any) -> NDArray[Any]:
    """A model stores its classes as names. They turn back into numbers if nothing is lost by that."""
    names = [str(name) for name in schema.outputNames()]
    if set(names) == {"False", "True"}:
        return np.array([name == "True" for name in names])
    for kind in int, float:
        try:
            if all(str(kind(name)) == name for name in names):
                return np.array([kind(name) for name in names])
        except ValueError:
            continue
    return np.array(names)


def by_content(values: Any, name: str) -> NDArray[Any]:
    """Targets or names in the type of what they hold, which a data frame may hide in objects. None may be missing."""
    array = np.asarray(values)
    if array.dtype.kind not in "Of":
        return array
    missing = np.isnan(array) if array.dtype.kind == "f" else np.vectorize(_is_missing, otypes=[bool])(array)
    if missing.any():
        raise BadInput(f"{name}[{np.argwhere(np.atleast_1d(missing))[0][0]}] is missing: it holds None, NaN or NA")
    if array.dtype.kind == "f":
        return array
    if all(isinstance(each, (numbers.Integral, np.bool_)) for each in array.flat):
        return np.array(array.tolist())
    return array.astype(float if all(isinstance(each, numbers.Number) for each in array.flat) else str)


def _is_missing(value: Any) -> bool:
    """NaN differs from itself, and of pandas' NA even that is unknown."""
    same = value == value
    return value is None or not (isinstance(same, (bool, np.bool_)) and same)


def new_schema(X: Any, y: Any, goal: str) -> Any:
    """Inputs of three or four dimensions are pictures. Floats are a regression's targets, unless the goal says else."""
    inputs, targets = np.asarray(X), by_content(y, "y")
    if not 2 <= inputs.ndim <= 4 or targets.ndim == 0:
        raise BadInput(f"X needs a row or a picture for each sample, and y its targets; X has the shape {inputs.shape}")
    image = None if inputs.ndim == 2 else _java.type_of(".api.data.ImageShape")(*(*inputs.shape, 1)[1:4])
    if goal == "auto":
        goal = "regression" if targets.dtype.kind == "f" else "classification"
        count = len(np.unique(targets)) if targets.dtype.kind in "iu" and image is None else 0
        if count > MANY_CLASSES:
            advice = 'if they are amounts, give goal="regression"'
            warnings.warn(f"the whole numbers in y are taken as {count} classes; {advice}", stacklevel=4)
    name = getattr(y, "name", None)
    label = name if isinstance(name, str) else ""
    if goal == "classification":
        names = [str(each) for each in np.unique(targets)]
        outputs = len(names)
    else:
        names = [label] if label else column_names(y)
        outputs, label = int(np.prod(targets.shape[1:])), ""
    return _java.type_of(".api.data.Schema")(
        int(np.prod(inputs.shape[1:])), _java.strings(column_names(X)), image,
        _java.type_of(".api.data.Goal").named(goal), outputs, _java.strings(names), label,
    )


def rows(schema: Any, X: Any) -> NDArray[Any]:
    """One row for each sample, in the schema's order of columns. Pictures of bytes stay bytes."""
    if column_names(X) and len(schema.featureNames()):
        X = _by_name(schema, X)
    values, features, image = np.asarray(X), int(schema.features()), schema.image()
    shapes: list[tuple[int, ...]] = [(features,)]
    if image is not None:
        shapes.append((image.height(), image.width(), image.channels()))
        shapes += [shapes[1][:2]] if image.channels() == 1 else []
    if values.shape[1:] not in shapes or not len(values):
        sizes = ", ".join(map(str, shapes[-1]))
        raise BadInput(f"X needs the shape (samples, {sizes}) with at least one sample, but it has {values.shape}")
    values = values.reshape(-1, features)
    if image is not None and values.dtype == np.uint8:
        return values
    values = _numbers(values, "X")
    if image is not None and values.max() > 10:
        raise BadInput("pixels run from 0 to 1; divide X by 255, or pass it as uint8")
    return values


def _by_name(schema: Any, frame: Any) -> NDArray[Any]:
    """A frame's inputs, with words and gaps encoded as the model's table was. It may also hold them encoded already."""
    names = [str(name) for name in schema.featureNames()]
    columns = list(schema.encoding().columns())
    if not columns or any(len(column.words()) for column in columns) and set(names) <= set(frame.columns):
        return np.asarray(frame[[_find(frame, name) for name in names]])
    encoded = []
    for column in columns:
        name = _find(frame, str(column.name()))
        cells, words = frame[name], [str(word) for word in column.words()]
        if not words:
            encoded.append(cells.astype(object).where(cells.notna(), column.fill().orElse(np.nan)))
            continue
        found = [None if gap else _match(str(cell), words) for cell, gap in zip(cells, cells.isna())]
        if found.count(None) > cells.isna().sum():
            warnings.warn(f"{name} holds words that training never saw, and that count as none of the known ones")
        encoded += [[each == word for each in found] for word in words]
    return np.array(encoded, dtype=object).T


def _match(name: str, names: list[str]) -> str | None:
    """As in files, case and outer blanks count only where they tell two names apart."""
    alike = [each for each in names if each.strip().casefold() == name.strip().casefold()]
    return name if name in names else alike[0] if alike else None


def _find(frame: Any, name: str) -> str:
    found = _match(name, list(frame.columns))
    if found is None:
        raise BadInput(f"the model needs the column '{name}'; X has {', '.join(frame.columns)}")
    return found


def inputs(rows: NDArray[Any]) -> Floats:
    return rows / 255 if rows.dtype == np.uint8 else rows


def _numbers(values: Any, name: str) -> Floats:
    try:
        if np.iscomplexobj(values):
            raise ValueError("it is complex")
        floats = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise BadInput(f"{name} must hold real numbers: {error}") from None
    if not np.isfinite(floats).all():
        raise BadInput(f"{name}[{np.argwhere(~np.isfinite(floats))[0][0]}] holds NaN or infinity")
    return floats


def _targets(schema: Any, y: Any) -> Floats:
    if not is_classification(schema):
        wanted = [str(name) for name in schema.outputNames()]
        in_order = y[wanted] if wanted and set(wanted) <= set(column_names(y)) else y
        return _numbers(in_order, "y").reshape(len(y), -1)
    if np.ndim(y) != 1:
        raise BadInput(f"y needs one class for each sample, but it has the shape {np.shape(y)}")
    names = [str(name) for name in schema.outputNames()]
    places = {key: place for keys in (classes_of(schema).tolist(), names) for place, key in enumerate(keys)}
    classes, which = np.unique(by_content(y, "y"), return_inverse=True)
    found = [places.get(str(each), places.get(each)) for each in classes]
    if None in found:
        raise BadInput(f"the model has no class '{classes[found.index(None)]}'; it has {', '.join(names)}")
    return np.asarray(np.array(found)[which, None] == np.arange(len(names)), dtype=np.float64)


def dataset(schema: Any, X: Any, y: Any = None) -> Any:
    values = rows(schema, X)
    targets = np.zeros((len(values), schema.outputs())) if y is None else _targets(schema, y)
    if targets.shape != (len(values), schema.outputs()):
        raise BadInput(f"y needs {schema.outputs()} outputs for each of {len(values)} samples; it has {targets.shape}")
    if values.dtype == np.uint8:
        pictures = jpype.JArray.of(np.ascontiguousarray(values).view(np.int8))
        return _java.type_of(".cli.internal.python.Pixels")(schema, pictures, _java.doubles(targets))
    return _java.type_of(".api.data.Dataset").of(schema, _java.doubles(values), _java.doubles(targets))


def arrays(samples: Any) -> tuple[NDArray[Any], ...]:
    """X, y, and for several sequences each step's. Pictures keep their shape, and are bytes if that loses nothing."""
    bulk, schema = _java.type_of(".cli.internal.python.Bulk"), samples.schema()
    X: NDArray[Any] = _java.floats(bulk.inputs(samples))
    y = _java.floats(bulk.targets(samples))
    image = schema.image()
    if image is not None:
        X = X.reshape(-1, image.height(), image.width(), *([] if image.channels() == 1 else [image.channels()]))
        as_bytes = np.rint(X * 255).astype(np.uint8)
        X = as_bytes if np.array_equal(as_bytes / 255, X) else X
    starts = np.array(samples.sequenceStarts(), dtype=int)
    if len(starts) > 1:
        return X, answers(schema, y), np.arange(len(starts)).repeat(np.diff(starts, append=len(X)))
    return X, answers(schema, y)


def answers(schema: Any, outputs: Floats) -> NDArray[Any]:
    """Classes, or values; a single output gives one dimension."""
    if is_classification(schema):
        return np.asarray(classes_of(schema)[outputs.argmax(axis=1)])
    return outputs[:, 0] if outputs.shape[1] == 1 else outputs
