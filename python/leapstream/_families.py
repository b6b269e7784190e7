"""The element-wise distributions that the engine serves, and their parameters as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ._warnings import unmasked

Parameters = Sequence[NDArray[Any]]


@dataclass(frozen=True)
class Family:
    """A distribution, by the engine's names for it and its parameters."""

    name: str
    keys: tuple[str, ...]
    is_discrete: bool = False
    # The offset and scale that turn standard samples into those of the parameters.
    affine: Callable[..., tuple[Any, Any]] | None = None
    # Parameters that are valid, and whose share of the stream is that of any others.
    stand_ins: tuple[float, ...] = ()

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
        if self.name == "binomial":
            return [whole_array(values[0]), real_array(values[1])]
        return [real_array(value) for value in values[: len(self.keys)]]


FAMILIES = {
    family.name: family
    for family in [
        Family(
            "uniform",
            ("low", "high"),
            affine=lambda low, high: (low, high - low.astype(float)),
            stand_ins=(0, 1),
        ),
        Family("normal", ("mean", "sd"), affine=lambda *both: both, stand_ins=(0, 1)),
        Family("normal-icdf", ("mean", "sd"), affine=lambda *both: both, stand_ins=(0, 1)),
        Family("exponential", ("scale",), affine=lambda scale: (0.0, scale), stand_ins=(1,)),
        Family("lognormal", ("mean", "sigma"), stand_ins=(0, 1)),
        Family("gamma", ("shape", "scale"), stand_ins=(1, 1)),
        Family("beta", ("a", "b"), stand_ins=(1, 1)),
        Family("chi-square", ("df",), stand_ins=(1,)),
        Family("student-t", ("df",), stand_ins=(1,)),
        Family("weibull", ("shape",), stand_ins=(1,)),
        Family("geometric", ("p",), True, stand_ins=(0.5,)),
        Family("poisson", ("lambda",), True),
        Family("binomial", ("n", "p"), True),
        Family("int", ("low", "high"), True),
    ]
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
