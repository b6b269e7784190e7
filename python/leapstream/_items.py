"""A stream for each particle."""

from __future__ import annotations

import threading
from collections import Counter
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _elementwise, _native
from ._families import FAMILIES, Family, Parameters, whole_array
from ._native import Stream
from ._outputs import destination
from ._requests import Request, native_dtype, shape_of, whole_number
from ._signatures import in_pythons_words

if TYPE_CHECKING:
    from ._hints import ItemMethods as Methods
else:
    from ._methods import Methods


class Items(Methods):
    """The streams of some particles at one step. Make them with `rng.items(numbers, step)`.

    Each method gives every particle's next draw, in an array shaped as `numbers`. A `size` adds
    axes, for several draws of each. A parameter is one number, or has a value for each particle.
    New items with the same numbers and step repeat the draws.
    """

    __module__ = "leapstream"

    def __init__(self, stream: Stream, numbers: ArrayLike, step: int) -> None:
        self._stream = _Draws(stream, _item_numbers(numbers), whole_number("step", step, 32))

    def __repr__(self) -> str:
        return f"<{self._stream.numbers.size} items at step {self._stream.step}>"


def _item_numbers(numbers: ArrayLike) -> NDArray[np.uint64]:
    if isinstance(numbers, range) and max(abs(numbers.start), abs(numbers.stop)) < 2**62:
        numbers = np.arange(numbers.start, numbers.stop, numbers.step)
    if (kind := np.asarray(numbers).dtype.kind) == "b":
        raise TypeError("numbers must be integers; for a mask, give np.flatnonzero(mask)")
    given = np.asarray(numbers) if kind in "iu" else whole_array(numbers)
    if given.size and given.dtype.kind != "u":
        for end in (given.min(), given.max()):
            whole_number("numbers", end, 64)
    return given.astype(np.uint64, "C")


class _Draws:
    """What the methods of items draw from. It counts their draws, as Rust's `ItemStream` does."""

    def __init__(self, stream: Stream, numbers: NDArray[np.uint64], step: int) -> None:
        self.stream, self.numbers, self.step = stream.split(0), numbers, step
        _native.key_of_items(self.stream)  # Refuses a generator that has none.
        self.counts: Counter[str] = Counter()
        self.lock = threading.RLock()

    def __reduce__(self) -> tuple[Any, ...]:
        raise TypeError("items cannot be pickled or copied; send the generator and the numbers")

    def draw(self, name: str, values: tuple[Any, ...], size: Any, dtype: Any, out: Any, /) -> Any:
        family = FAMILIES[name.removeprefix("closed-")]
        parameters, shape = family.arrays(values, name != family.name), self.numbers.shape
        result = destination(family, shape + shape_of(size), size, dtype, out)
        if result.shape[: len(shape)] != shape:
            raise ValueError(f"the shape of out, {result.shape}, must start with {shape}")
        if family.name == "int":
            _elementwise.check_range(parameters, result.dtype, name != family.name)
        is_direct = result.flags.c_contiguous and result.itemsize >= 4
        is_direct &= out is None or not any(np.may_share_memory(result, own) for own in parameters)
        samples = result if is_direct else np.empty(result.shape, native_dtype(result.dtype))
        with self.lock, in_pythons_words():
            self._fill(family, parameters, np.asarray(samples).reshape(-1))
        if not is_direct:
            result[...] = samples
        if out is not None:
            return out
        return result if result.ndim else _elementwise.as_scalar(family, result, dtype)

    def _fill(self, family: Family, parameters: Parameters, flat: NDArray[Any]) -> None:
        kind, shape = family.name if family.has_own_count else "", self.numbers.shape
        place = self.numbers.reshape(-1), self.step, self.counts[kind]
        if not any(parameter.ndim for parameter in parameters):
            request = Request.of(family, flat.dtype, parameters)
            _native.fill_items(self.stream, request.distribution, place, flat)
        else:
            try:
                _elementwise.check_shapes(parameters, shape)
            except ValueError:
                given = [parameter.shape for parameter in parameters]
                reason = f"the parameters' shapes, {given}, must broadcast to that of the numbers"
                raise ValueError(f"{reason}, {shape}") from None
            if flat.size:
                name, columns = _elementwise.for_engine(family, parameters, shape, flat.dtype)
                _native.fill_items_each(self.stream, name, columns, place, flat)
        self.counts[kind] += flat.size // max(self.numbers.size, 1)
