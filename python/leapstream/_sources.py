"""What the battery can test, in the forms that its native half takes."""

import copy
import io
import os
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._bit_generator import BitGenerator
from ._native import Stream
from ._warnings import unmasked

_GENERATORS = (np.random.Generator, np.random.BitGenerator, np.random.RandomState)
_PART = 2**18


@dataclass(frozen=True)
class Source:
    """Values that can be read again."""

    # Takes the least number of streams that a generator should give.
    open: Callable[[int], Any]
    is_data: bool
    # The columns that the native half has yet to pick.
    columns: Sequence[str] = ()


def source_of(
    given: Any, streams: int, columns: Sequence[str], words: int, is_drawn: bool
) -> Source:
    """`words` is how many to take from NumPy's generators, which cannot draw a distribution."""
    is_listed = isinstance(given, list | tuple) and any(isinstance(x, _GENERATORS) for x in given)
    if streams != 1 and not isinstance(given, _GENERATORS):
        raise ValueError("streams is for one generator; the streams of data are its columns")
    if is_listed or isinstance(given, _GENERATORS):
        return _of_generators(given if is_listed else [given], streams, words, is_drawn)
    if isinstance(given, str | os.PathLike):
        os.stat(given)  # Raises FileNotFoundError, as Python users expect.
        return Source(lambda _: given, True, columns)
    if hasattr(given, "columns") and hasattr(given, "iloc"):
        named = _columns_of(given, columns)
        return Source(lambda _: _arrays("the DataFrame", named), True)
    array = unmasked(given)
    return Source(lambda _: _arrays("the array", [("the array", array)]), True, columns)


def items_of(given: Any, count: int) -> Source:
    source = getattr(given, "_bit_generator", given)
    if not isinstance(source, BitGenerator):
        raise ValueError("only leapstream's philox4x32 and ars5 have items")
    stream = source._stream.split(0)
    return Source(lambda _: {"stream": stream, "items": count}, False)


def _of_generators(given: Sequence[Any], streams: int, words: int, is_drawn: bool) -> Source:
    if not all(isinstance(own, _GENERATORS) for own in given):
        raise TypeError("a list must hold only generators, or only numbers")
    sources = [getattr(own, "_bit_generator", own) for own in given]
    ours: list[Stream] = [own._stream.split(0) for own in sources if isinstance(own, BitGenerator)]
    if len(ours) == len(sources) == 1:
        return Source(lambda least: (ours[0], least if streams == 1 else streams), False)
    if len(ours) == len(sources) and len({own.generator() for own in ours}) == 1:
        return Source(lambda _: ours, False)
    if is_drawn:
        raise ValueError(
            "only leapstream generators of one kind can draw a distribution here; "
            "draw the samples yourself, and test them as an array"
        )
    if not 1 <= streams <= 1024:
        raise ValueError(
            "the number of streams must be from 1 to 1024, unless they are leapstream's"
        )
    kept = [copy.deepcopy(own) for own in sources]

    def open_words(least: int) -> Any:
        copies = [copy.deepcopy(own) for own in kept]
        if len(copies) == 1 and (count := least if streams == 1 else streams) > 1:
            copies = copies[0].spawn(count)
        kinds = " and ".join(dict.fromkeys(map(_kind, copies)))
        files = [
            (f"stream {index}", _words(own, max(words // len(copies), 1)).__next__)
            for index, own in enumerate(copies)
        ]
        return (f"{len(files)} streams of {kinds}", files) if files[1:] else (kinds, files)

    return Source(open_words, False)


def _kind(source: Any) -> str:
    is_ours = isinstance(source, BitGenerator)
    return str(source._stream.generator()) if is_ours else f"NumPy's {type(source).__name__}"


def _header(dtype: np.dtype[Any], shape: tuple[int, ...]) -> bytes:
    header = io.BytesIO()
    fields = {"descr": np.lib.format.dtype_to_descr(dtype), "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(header, fields)
    return header.getvalue()


def _words(source: Any, count: int) -> Iterator[bytes]:
    """The parts of an npy file of a bit generator's words, and then empty ones."""
    yield _header(np.dtype(np.uint32), (count,))
    rng, part = np.random.Generator(source), _PART // 16
    for done in range(0, count, part):
        yield rng.integers(2**32, size=min(part, count - done), dtype=np.uint32).tobytes()
    while True:
        yield b""


def _arrays(description: str, named: Sequence[tuple[str, NDArray[Any]]]) -> Any:
    return description, [(name, _parts(np.atleast_1d(array)).__next__) for name, array in named]


def _parts(array: NDArray[Any]) -> Iterator[bytes]:
    """The same for an array."""
    if array.dtype.hasobject:
        raise ValueError("the values must be numbers of one type, not Python objects")
    yield _header(array.dtype, array.shape)
    rows = max(_PART * len(array) // max(array.nbytes, 1), 1)
    for first in range(0, len(array), rows):
        yield array[first : first + rows].tobytes()
    while True:
        yield b""


def _columns_of(frame: Any, wanted: Sequence[str]) -> list[tuple[str, NDArray[Any]]]:
    """Those that are asked for by name or by number from 1, or else all that hold numbers."""
    names = [str(name) for name in frame.columns]
    places = [at for at, dtype in enumerate(frame.dtypes) if dtype.kind in "fiub" and not wanted]
    for column in wanted:
        span = re.fullmatch(r"(\d+)(?:-(\d+))?", column)
        if column in list(frame.columns):
            places.append(names.index(column))
        elif span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= len(names):
            places.extend(range(int(span[1]) - 1, int(span[2] or span[1])))
        else:
            raise ValueError(f"the DataFrame has no column {column!r}")
    if not places:
        raise ValueError("the DataFrame has no column of numbers")
    return [(names[place], frame.iloc[:, place].to_numpy()) for place in dict.fromkeys(places)]
