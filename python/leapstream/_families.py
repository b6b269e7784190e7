"""The engine's catalogue of distributions, and their parameters as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._native import catalogue
from ._warnings import unmasked

Parameters = Sequence[NDArray[Any]]


# With array parameters, NumPy's arithmetic gives these their offset and scale.
_AFFINE: dict[str, Callable[..., tuple[Any, Any]]] = {
    "uniform": lambda low, high: (low, high - low.astype(float)),
    "normal": lambda mean, sd: (mean, sd),
    "exponential": lambda scale: (0.0, scale),
}


class Parameter(NamedTuple):
    """What the engine says of one parameter."""

    key: str
    is_whole: bool
    default: float | None
    limits: tuple[float, float] | None


@dataclass(frozen=True)
class Family:
    """A distribution, by the engine's names for it and its parameters."""

    name: str
    parameters: Sequence[Parameter]
    is_discrete: bool
    # Whether all elements take the same share of the stream, so that the example can stand in.
    has_one_share: bool
    # Whether an item counts its draws apart from those of all the other families.
    has_own_count: bool
    example: Sequence[float]

    @property
    def affine(self) -> Callable[..., tuple[Any, Any]] | None:
        return _AFFINE.get(self.name.removesuffix("-icdf").removesuffix("-ziggurat"))

    def dtype(self, asked: DTypeLike | None) -> np.dtype[Any]:
        """The dtype asked for, or the default one."""
        dtype = np.dtype((np.int64 if self.is_discrete else np.float64) if asked is None else asked)
        is_sized = dtype.itemsize in (4, 8) or self.name == "int"
        if not (is_sized and dtype.kind in ("iub" if self.is_discrete else "f")):
            expected = "an integer type" if self.is_discrete else "float32 or float64"
            raise TypeError(f"Unsupported dtype {dtype!r}: it must be {expected}")
        if not dtype.isnative:
            raise ValueError(f"dtype must have the native byteorder, which {dtype!r} has not")
        return dtype

    def arrays(self, values: Sequence[Any], endpoint: bool = False) -> list[NDArray[Any]]:
        """The parameters as arrays. `endpoint` makes a range include its end."""
        if self.name == "int":
            low, high = map(whole_array, values)
            return [low, np.asarray(high + 1, high.dtype) if endpoint else high]
        if self.name == "tabulated":
            # What this returns may come here again.
            law = values[0][()] if isinstance(values[0], np.ndarray) else values[0]
            if not hasattr(law, "_table"):
                raise TypeError(f"law must be a leapstream.Tabulated, not {type(law).__name__}")
            return [np.asarray(law, object)]
        # Lazy arrays in old pickles leave out a last parameter that has its default.
        given = [*values, *(known.default for known in self.parameters[len(values) :])]
        pairs = zip(self.parameters, given, strict=True)
        return [(whole_array if known.is_whole else real_array)(value) for known, value in pairs]


FAMILIES = {
    entry[0]: Family(entry[0], [Parameter(*one) for one in entry[1]], *entry[2:])
    for entry in catalogue()
}


def real_array(value: Any) -> NDArray[Any]:
    """An array of real numbers. It keeps its type, which NumPy's arithmetic heeds."""
    array = unmasked(value)
    if array.dtype.kind in "fiub":
        return array
    if array.dtype.kind == "c" or value is None:
        raise TypeError(f"parameters must not be complex or None, but one is {value!r}")
    return array.astype(float)


def coarse_epsilon(array: NDArray[Any]) -> float:
    """The precision of floats that are coarser than float64, and otherwise 0."""
    is_coarse = array.dtype.kind == "f" and array.itemsize < 8
    return float(np.finfo(array.dtype).eps) if is_coarse else 0.0


def doubles(array: NDArray[Any]) -> NDArray[np.float64]:
    """The array as the native half reads it: float64, aligned and in C order."""
    is_ready = array.dtype == np.float64 and array.flags.c_contiguous and array.flags.aligned
    return array if is_ready else array.astype(np.float64, "C")


def whole_array(value: Any) -> NDArray[Any]:
    """An array of int64 to which 1 can be added, or else of Python's integers."""
    if type(value) is int and abs(value) < 2**62:
        return np.array(value, np.int64)
    array = unmasked(value)
    if array.dtype.kind == "f" and (np.abs(array) < 2**53).all() and (array % 1 == 0).all():
        return array.astype(np.int64)
    if array.dtype.kind not in "iub":
        # A list of large integers may have been rounded to floats.
        exact = [_exact_integer(number) for number in np.asarray(value, object).flat]
        array = np.array(exact, object).reshape(array.shape)
    fits = not array.size or (int(array.min()) >= -(2**63) and int(array.max()) < 2**63 - 1)
    return array.astype(np.int64 if fits else object, copy=False)


def _exact_integer(value: Any) -> int:
    """A parameter such as 10 or 1e6, but not 2.5."""
    if isinstance(value, float | np.floating) and not float(value).is_integer():
        raise ValueError(f"expected a whole number, not {value}")
    return int(value)
