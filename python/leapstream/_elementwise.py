"""The rules for array parameters, for unusual values and for errors.

One rule serves scalars and arrays. An element whose parameters NumPy takes and the engine does not,
such as a shape of 0, still takes its share of the stream, and gets its value from `_extremes`.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _extremes, _inversion, _native
from ._families import FAMILIES, Family, Parameters
from ._native import Stream
from ._outputs import destination
from ._requests import Request, Size, native_dtype, shape_of
from ._signatures import in_pythons_words
from ._warnings import expect_points

# Fills a C-ordered array with a request's samples.
Fill = Callable[[Request, NDArray[Any]], None]


def draw(
    stream: Stream,
    name: str,
    values: Sequence[Any],
    size: Size | None,
    dtype: DTypeLike | None,
    out: Any,
) -> Any:
    """Serve a call that `Stream.draw` has passed on."""
    family = FAMILIES[name.removeprefix("closed-")]
    parameters = family.arrays(values, endpoint=name != family.name)
    shape = np.broadcast_shapes(*(parameter.shape for parameter in parameters))
    result = destination(family, shape if size is None else shape_of(size), size, dtype, out)
    if family.name == "int" and result.size:
        check_range(parameters, result.dtype, endpoint=name != family.name)
    # One set of parameters fills in the order of memory.
    expect_points(
        stream, result.shape if shape or result.flags.c_contiguous else result.shape[::-1]
    )
    if result.size or family.name != "int":
        with in_pythons_words():
            stream.as_one_call(lambda own: fill(own, family, parameters, np.asarray(result)))
    if out is not None:
        return out
    return result if size is not None or shape else as_scalar(family, result, dtype)


def as_scalar(family: Family, result: NDArray[Any], dtype: DTypeLike | None) -> Any:
    """As in NumPy, that is one of Python's numbers, but `integers` gives its own dtype."""
    is_pythons = family.name != "int" or dtype is int or dtype is bool
    return result.item() if is_pythons else result[()]


def check_range(parameters: Parameters, dtype: np.dtype[Any], endpoint: bool = False) -> None:
    """Refuse integers that the dtype cannot hold, and empty ranges. Each message has NumPy's."""
    low, high = parameters
    if not (low.size and high.size):
        return
    least, most = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
    if (is_low := int(low.min()) < least) or int(high.max()) - 1 > most:
        bound = "low" if is_low else "high"
        raise ValueError(f"{bound} is out of bounds for {dtype}: the range does not fit it")
    if np.any(low >= high):
        faults = ("low > high", "high < 0") if endpoint else ("low >= high", "high <= 0")
        rule = "must not be above" if endpoint else "must be below"
        raise ValueError(f"{faults[not np.any(low)]}: low {rule} high")


def fill(stream: Stream, family: Family, parameters: Parameters, result: NDArray[Any]) -> None:
    """Fill a contiguous array with the stream's next samples."""

    def fill_next(request: Request, samples: NDArray[Any]) -> None:
        _native.fill(stream, request.distribution, samples)

    if not any(parameter.ndim for parameter in parameters):
        try:
            return fill_alike(fill_next, Request.of(family, result.dtype, parameters), result)
        except ValueError:
            if not has_more(stream, family):
                raise
        if not result.size:
            # An empty result has no element to check, so one is drawn from a copy.
            return fill(stream.split(0), family, parameters, np.empty((), result.dtype))
    if not result.size:
        check_shapes(parameters, result.shape)
    elif family.affine:
        fill_scaled(fill_next, family, parameters, result)
    else:
        result[...] = each(stream, family, parameters, result.shape, result.dtype)


def has_more(stream: Stream, family: Family) -> bool:
    """Whether some calls that the engine refuses are served here."""
    is_extended = family.affine is not None or family.name in _extremes.SAMPLERS
    return is_extended or _inversion.serves(stream, family)


def fill_alike(fill_with: Fill, request: Request, result: NDArray[Any]) -> None:
    """Fill in the order of memory, by way of a wider type if the engine needs one."""
    samples = result.ravel("K")
    if result.itemsize >= 4:
        return fill_with(request, samples)
    wider = np.empty(samples.size, native_dtype(result.dtype))
    fill_with(request, wider)
    samples[...] = wider


def offset_and_scale(family: Family, parameters: Parameters) -> tuple[Any, Any]:
    """Those of an affine family, once they have been checked."""
    assert family.affine
    with np.errstate(all="ignore"):
        # With no axis, NumPy 1 would take a number's value for its type.
        offset, scale = family.affine(*(np.atleast_1d(parameter) for parameter in parameters))
    if family.name == "uniform" and not np.isfinite(scale).all():
        raise OverflowError("uniform: high - low must be finite")
    if (scale < 0).any():
        name = "high - low" if family.name == "uniform" else family.parameters[-1].key
        raise ValueError(f"{family.name}: {name} must not be negative, but is {np.nanmin(scale)}")
    return offset, scale


def fill_scaled(
    fill_with: Fill, family: Family, parameters: Parameters, result: NDArray[Any]
) -> None:
    """Scale standard samples by NumPy's arithmetic, which is the same on every processor."""
    check_shapes(parameters, result.shape)
    offset, scale = offset_and_scale(family, parameters)
    # Memory that the array does not own can be mapped twice, which no address shows.
    is_own = result.flags.c_contiguous and result.flags.owndata
    is_reusable = is_own and not any(np.may_share_memory(result, own) for own in parameters)
    standard = np.atleast_1d(result if is_reusable else np.empty(result.shape, result.dtype))
    fill_with(Request(family.name, result.dtype), standard)
    with np.errstate(all="ignore", over="warn"):
        samples = _combined(np.add, _combined(np.multiply, standard, scale), offset)
        if family.name == "uniform":
            low, high = (parameter.astype(result.dtype) for parameter in parameters)
            np.minimum(samples, np.nextafter(high, low), out=samples)
        if samples is not result:
            result[...] = samples.reshape(result.shape)


def _combined(operation: np.ufunc, samples: NDArray[Any], operand: Any) -> NDArray[Any]:
    """The operation in place, unless its result has a wider type."""
    is_as_wide = np.result_type(samples, operand) == samples.dtype
    combined: NDArray[Any] = operation(samples, operand, out=samples if is_as_wide else None)
    return combined


def check_shapes(parameters: Sequence[Any], shape: tuple[int, ...]) -> None:
    """Refuse parameters that do not broadcast to the shape."""
    given = [parameter.shape for parameter in parameters]
    if any(own not in ((), shape) for own in given) and np.broadcast_shapes(shape, *given) != shape:
        raise ValueError(
            f"Output size {shape} is not compatible with the parameters' shapes, {given}"
        )


def each(
    stream: Stream,
    family: Family,
    parameters: Parameters,
    shape: tuple[int, ...],
    dtype: np.dtype[Any],
) -> NDArray[Any]:
    """New samples from the engine's kernels for parameters per element."""
    check_shapes(parameters, shape)
    samples = np.empty(shape, native_dtype(dtype))
    flat, (name, columns) = samples.reshape(-1), for_engine(family, parameters, shape, dtype)
    try:
        _native.fill_each(stream, name, columns, flat)
        return samples
    except ValueError:
        if _inversion.serves(stream, family):
            uniforms = stream.draw("uniform", (0.0, 1.0), flat.size, None, None)
            return _inversion.samples(family, columns, uniforms, dtype).reshape(shape)
        rest = np.empty(flat.size, bool)
        _native.mark_refused(stream, name, columns, flat, rest)
        # Their counts could be too large for 32 bits.
        if not (name in _extremes.SAMPLERS and rest.any()) or flat.dtype in (np.int32, np.uint32):
            raise
    refused = [np.broadcast_to(column, rest.shape)[rest] for column in columns]
    values = _extremes.samples(family.name, _extremes.Shares(stream, rest, dtype), refused)
    columns = [np.where(rest, *pair) for pair in zip(family.example, columns, strict=True)]
    _native.fill_each(stream, name, columns, flat)
    flat[rest] = values
    return samples


def for_engine(
    family: Family, parameters: Parameters, shape: tuple[int, ...], dtype: np.dtype[Any]
) -> tuple[str, Parameters]:
    """The name of the distribution, and a column of a 64-bit type for each parameter."""
    if family.name == "int" and any(parameter.dtype == object for parameter in parameters):
        # The end of the widest ranges fits no 64-bit type, but their last value does.
        kind, (low, high) = np.uint64 if dtype.kind == "u" else np.int64, parameters
        bounds = [low.astype(kind), np.asarray(high - 1, object).astype(kind)]
        return "closed-int", [_column(bound, shape) for bound in bounds]
    columns = []
    for known, parameter in zip(family.parameters, parameters, strict=True):
        # The engine refuses what has been clipped.
        fitted = (
            np.asarray(np.clip(parameter, -1, 2**62)) if parameter.dtype == object else parameter
        )
        columns.append(
            _column(fitted.astype(np.int64 if known.is_whole else float, copy=False), shape)
        )
    return family.name, columns


def _column(parameter: NDArray[Any], shape: tuple[int, ...]) -> NDArray[Any]:
    """One value for all elements, or one for each."""
    if parameter.size > 1 and parameter.shape != shape:
        parameter = np.broadcast_to(parameter, shape)
    column = parameter.ravel()
    return column if column.flags.aligned else column.copy()
