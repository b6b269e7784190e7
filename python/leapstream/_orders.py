"""Shuffles, permutations and choices, with NumPy's rules for their arguments."""

import math
import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._families import coarse_epsilon
from ._native import Stream
from ._outputs import new_array
from ._requests import Size, shape_of
from ._warnings import expect_points, is_masked_array, unmasked, warn

# The engine's table takes this many weights.
_MOST_CATEGORIES = 2**22


def random_order(stream: Stream, count: int) -> NDArray[np.int64]:
    """The indices below `count`, shuffled."""
    order = np.arange(count, dtype=np.int64)
    _native.shuffle(stream, order)
    return order


def axis_index(axis: int, dimensions: int) -> int:
    """The axis, counted from the first."""
    if not -dimensions <= operator.index(axis) < dimensions:
        raise np.exceptions.AxisError(axis, dimensions)
    return axis % dimensions


def shuffle_array(stream: Stream, x: NDArray[Any], axis: int) -> None:
    """Shuffle an array along an axis, in place."""
    if not x.flags.writeable:
        raise ValueError("array is read-only")
    if type(x) is np.ndarray and x.ndim == 1 and axis == 0 and _has_plain_words(x):
        return _native.shuffle(stream, x)
    if not x.ndim:
        raise TypeError("cannot shuffle an array that has no axis")
    axis = axis_index(axis, x.ndim)
    stream.as_one_call(lambda own: _assign(x, take(x, random_order(own, x.shape[axis]), axis)))


def take(x: NDArray[Any], indices: NDArray[np.int64], axis: int) -> Any:
    """The items at these indices along an axis. A masked array's own `take` fails for records."""
    if not is_masked_array(x):
        return x.take(indices, axis)
    whole_axes: tuple[Any, ...] = (slice(None),) * (axis % x.ndim)
    return x[(*whole_axes, indices[()])]


def _assign(target: Any, source: Any) -> None:
    """Replace an array's contents. A hard mask would keep an assignment from its own places."""
    if not is_masked_array(target):
        target[...] = source
        return
    np.ma.getdata(target)[...] = np.ma.getdata(source)
    if np.ma.getmask(target) is np.ma.nomask:
        target.mask = np.ma.getmask(source)
    else:
        np.ma.getmask(target)[...] = np.ma.getmaskarray(source)


def _has_plain_words(x: NDArray[Any]) -> bool:
    return x.itemsize == 8 and x.flags.carray and not x.dtype.hasobject


def shuffle_sequence(stream: Stream, x: Any) -> None:
    """Shuffle a list or the like, in place."""
    if len(x) and not isinstance(x, Sequence):
        reason = f"you are shuffling a {type(x).__name__!r} object, which is not a Sequence"
        warn(f"{reason}; if its items are views, some may be lost and others repeated", UserWarning)

    def shuffle(own: Stream) -> None:
        items = x if type(x) is list else [x[index] for index in range(len(x))]
        shuffled = [items[index] for index in random_order(own, len(items)).tolist()]
        if type(x) is list:
            x[:] = shuffled
        else:
            for index, item in enumerate(shuffled):
                x[index] = item

    stream.as_one_call(shuffle)


def permuted(stream: Stream, x: Any, axis: int | None, out: Any) -> NDArray[Any]:
    """Shuffle each slice along the axis on its own, or with no axis all the elements."""
    is_plain = type(x) is np.ndarray and out is None and type(axis) is int
    if (
        is_plain
        and x.ndim
        and axis in (-1, x.ndim - 1)
        and x.dtype.char in "dlq"
        and x.itemsize == 8
    ):
        _native.shuffle(stream, shuffled := x.copy())
        return shuffled  # type: ignore[no-any-return]
    keeps_mask = is_masked_array(x) and (out is None or is_masked_array(out))
    array = np.asanyarray(x) if keeps_mask else unmasked(x)
    if out is not None:
        if type(out) is not np.ndarray and not is_masked_array(out):
            raise TypeError("out must be a numpy array")
        if not out.flags.writeable:
            raise ValueError("out is read-only")
        if out.shape != array.shape:
            raise ValueError("out must have the same shape as x")
        if not np.can_cast(array.dtype, out.dtype):
            raise TypeError(f"Cannot cast x from {array.dtype} to {out.dtype} safely")
    if axis is None:
        flat = array.flatten()
        shuffle_array(stream, flat, 0)
        result: NDArray[Any] = flat.reshape(array.shape)
    else:
        axis = axis_index(axis, array.ndim)
        slices = array.swapaxes(axis, -1)
        if type(slices) is np.ndarray and _has_plain_words(result := slices.copy()):
            _native.shuffle(stream, result)
        else:
            order = np.arange(slices.size, dtype=np.int64).reshape(slices.shape)
            _native.shuffle(stream, order)
            result = take(slices.ravel(), order, 0)
        if axis != array.ndim - 1:
            result = result.swapaxes(axis, -1).copy()
    if out is None:
        return result
    _assign(out, result)
    filled: NDArray[Any] = out
    return filled


def choice(
    stream: Stream, a: Any, size: Size | None, replace: bool, p: ArrayLike | None, axis: int
) -> Any:
    """Items of an array along an axis, or numbers below a count."""
    items, shape = a if is_masked_array(a) and a.ndim else unmasked(a), shape_of(size)
    population = items.shape[axis_index(axis, items.ndim)] if items.ndim else _population(items)
    if population <= 0 and math.prod(shape):
        raise ValueError("a cannot be empty or below 1, unless no samples are taken")
    if population > 2**63:
        raise ValueError("a must be at most 2**63")
    weights = None if p is None else _chances(p, population)
    indices = _indices(stream, population, shape, replace, weights)
    if not items.ndim:
        return indices.item() if size is None else indices
    taken = take(items, indices, axis)
    if size is None or shape or items.ndim > 1 or is_masked_array(items):
        return taken
    # With size=(), the one item goes into an array, even if it is an array itself.
    boxed = np.empty((), items.dtype)
    boxed[()] = taken
    return boxed


def _population(count: NDArray[Any]) -> int:
    try:
        return operator.index(count.item())
    except TypeError:
        raise ValueError(f"a must be a sequence or an integer, not {count.item()!r}") from None


def _chances(p: ArrayLike, population: int) -> NDArray[np.float64]:
    given = unmasked(p)
    chances = given.astype(np.float64, "C")
    if chances.ndim != 1:
        raise ValueError("p must be 1-dimensional")
    if chances.size != population:
        raise ValueError("a and p must have same size")
    total = chances.sum()
    if math.isnan(total):
        raise ValueError("Probabilities contain NaN")
    if chances.size and chances.min() < 0:
        raise ValueError("Probabilities are not non-negative")
    if abs(total - 1) > (math.sqrt(coarse_epsilon(given)) or 2**-26):
        raise ValueError(f"Probabilities do not sum to 1, but to {total}")
    return chances


def _indices(
    stream: Stream,
    population: int,
    shape: tuple[int, ...],
    replace: bool,
    weights: NDArray[np.float64] | None,
) -> NDArray[np.int64]:
    if not (count := math.prod(shape)):
        return np.empty(shape, np.int64)
    if not replace:
        if count > population:
            raise ValueError("Cannot take a larger sample than population when replace is False")
        if weights is None:
            return _native.choose(stream, population, count).reshape(shape)
        return _native.choose_weighted(stream, weights, count).reshape(shape)
    indices = new_array(shape, np.int64)
    if weights is None:
        stream.draw("int", (0, population), None, None, indices)
    elif population <= _MOST_CATEGORIES:
        expect_points(stream, shape)
        _native.fill_categories(stream, weights, indices)
    else:
        sums = weights.cumsum()
        uniforms = stream.draw("uniform", (0, 1), shape, None, None)
        indices[...] = (sums / sums[-1]).searchsorted(uniforms, side="right")
    return indices
