"""Dask arrays whose blocks each find their own place in a stream.

With scalar parameters, and for the families that only scale standard samples, any block is a region
of one fill. Other array parameters are drawn in slabs that are whole stretches of the stream, which
Dask then cuts into the chunks that were asked for.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import dask.array as da
import numpy as np
from dask.array.core import normalize_chunks
from dask.base import compute
from numpy.typing import NDArray

from . import _elementwise, _inversion, _native
from ._bit_generator import BitGenerator
from ._families import FAMILIES, Family, Parameters
from ._native import Stream
from ._requests import Request, native_dtype

Shape = tuple[int, ...]
Chunks = tuple[tuple[int, ...], ...]

_SLAB_SAMPLES = (2**20, 2**24)


def block_of_fill(
    state: str,
    backend: str,
    threads: int | None,
    request: Request,
    shape: Shape,
    block_info: Any = None,
) -> NDArray[Any]:
    """One chunk of a fill from the saved stream."""
    bounds = block_info[None]["array-location"]
    block = np.empty([stop - start for start, stop in bounds], native_dtype(request.dtype))
    stream = Stream.from_json(state).on(backend, threads)
    _native.fill_region(stream, request.distribution, shape, bounds, block)
    return block.astype(request.dtype, copy=False)


@dataclass(frozen=True)
class Draw:
    """What a lazy array holds, apart from its parameters and its place in the stream."""

    name: str
    dtype: np.dtype[Any]
    shape: Shape
    endpoint: bool
    backend: str
    threads: int | None

    @property
    def family(self) -> Family:
        return FAMILIES[self.name]

    def arrays(self, blocks: Sequence[Any]) -> Parameters:
        """Some blocks of the parameters, checked as far as they can be without drawing."""
        parameters = self.family.arrays(blocks, self.endpoint)
        if self.name == "int":
            _elementwise.check_range(parameters, self.dtype, self.endpoint)
        return parameters

    def each(self, stream: Stream, blocks: Sequence[Any], shape: Shape) -> NDArray[Any]:
        """The stream's next samples, for these blocks of the parameters."""
        samples = _elementwise.each(stream, self.family, self.arrays(blocks), shape, self.dtype)
        return samples.astype(self.dtype, copy=False)


def filled(source: BitGenerator, request: Request, shape: Shape, chunks: Any) -> Any:
    """The lazy array of a fill. The stream moves past it."""
    chunks = _normalized(chunks, shape, request.dtype)
    state = source._stream.as_one_call(lambda own: _pass_over(own, request, shape))
    task = functools.partial(block_of_fill, state, source._backend, source._threads, request, shape)
    return _mapped(task, [], chunks, request.dtype)


def drawn(source: BitGenerator, draw: Draw, values: Sequence[Any], chunks: Any) -> Any:
    """The lazy array of a draw with these parameters. The stream moves past it."""
    family, is_lazy = draw.family, [isinstance(value, da.Array) for value in values]
    known = family.arrays([0 if lazy else v for v, lazy in zip(values, is_lazy, strict=True)])
    values = [v if lazy else array for v, array, lazy in zip(values, known, is_lazy, strict=True)]
    _elementwise.check_shapes(values, draw.shape)
    if not any(is_lazy):
        parameters = draw.arrays(values)
        if not any(parameter.ndim for parameter in parameters):
            try:
                request = Request.of(family, draw.dtype, parameters)
                return filled(source, request, draw.shape, chunks)
            except ValueError:
                if not _elementwise.has_more(source._stream, family):
                    raise
        _check_now(source._stream, draw, values)
    chunks = _normalized(chunks, draw.shape, draw.dtype)
    if family.affine:
        standard = Request(family.name, draw.dtype)
        samples = filled(source, standard, draw.shape, chunks)
        task = functools.partial(_scaled, draw)
        return _mapped(task, [samples, *_cut(values, chunks)], chunks, draw.dtype)
    if _inversion.serves(source._stream, family):
        uniforms = filled(source, Request("uniform", np.dtype(np.float64)), draw.shape, chunks)
        task = functools.partial(_inverted, draw)
        return _mapped(task, [uniforms, *_cut(values, chunks)], chunks, draw.dtype)
    return _in_slabs(source, draw, values, chunks)


def _normalized(chunks: Any, shape: Shape, dtype: np.dtype[Any]) -> Chunks:
    if math.prod(shape) >= 2**64:
        raise ValueError("a lazy array must have fewer than 2**64 values")
    normalized: Chunks = normalize_chunks(chunks, shape, dtype=dtype)
    return normalized


def _pass_over(stream: Stream, request: Request, shape: Shape) -> str:
    """Move past a fill, and give the state before it."""
    state = stream.to_json()
    samples = math.prod(shape) * request.each
    _native.skip(stream, request.distribution, native_dtype(request.dtype).name, samples)
    return state


def _mapped(task: Any, arrays: Sequence[Any], chunks: Chunks, dtype: np.dtype[Any]) -> Any:
    meta = np.empty((0,) * len(chunks), dtype)
    return da.map_blocks(task, *arrays, chunks=chunks, dtype=dtype, meta=meta)


def _cut(values: Sequence[Any], chunks: Chunks) -> list[Any]:
    """Dask arrays whose blocks broadcast to those of these chunks."""
    arrays = []
    for value in values:
        value = value[(None,) * (len(chunks) - value.ndim) + (...,)]
        own = tuple((1,) if n == 1 else cuts for n, cuts in zip(value.shape, chunks, strict=True))
        is_lazy = isinstance(value, da.Array)
        arrays.append(value.rechunk(own) if is_lazy else da.from_array(value, chunks=own))
    return arrays


def _check_now(stream: Stream, draw: Draw, values: Sequence[Any]) -> None:
    """Raise now what the blocks would, unless broadcasting makes that far more work."""
    shape = np.broadcast_shapes(*(value.shape for value in values))
    if math.prod(shape) > max(_SLAB_SAMPLES[0], *(value.size for value in values)):
        return
    if draw.family.affine:
        _elementwise.offset_and_scale(draw.family, draw.arrays(values))
    else:
        draw.each(stream.split(0), values, shape)


def _scaled(draw: Draw, standard: NDArray[Any], *blocks: Any) -> NDArray[Any]:
    result = np.empty(np.shape(standard), draw.dtype)

    def copy(_: Request, samples: NDArray[Any]) -> None:
        samples[...] = standard

    _elementwise.fill_scaled(copy, draw.family, draw.arrays(blocks), result)
    return result


def _inverted(draw: Draw, uniforms: NDArray[Any], *blocks: Any) -> NDArray[Any]:
    shape = np.shape(uniforms)
    _, columns = _elementwise.for_engine(draw.family, draw.arrays(blocks), shape, draw.dtype)
    return _inversion.samples(draw.family, columns, np.ravel(uniforms), draw.dtype).reshape(shape)


def _in_slabs(source: BitGenerator, draw: Draw, values: Sequence[Any], chunks: Chunks) -> Any:
    slabs = _slabs(draw.shape, math.prod(map(max, chunks)))
    parameters = _cut(values, slabs)
    stand_in = _stand_in(source._stream, draw, parameters)
    if stand_in:
        states = {0: source._stream.as_one_call(lambda own: _pass_over(own, stand_in, draw.shape))}
    else:
        states = source._stream.as_one_call(lambda own: _walk(own, draw, values, slabs))
    task = functools.partial(_slab, draw, states, stand_in)
    places = da.empty(draw.shape, chunks=slabs, dtype=bool)
    return _mapped(task, [places, *parameters], slabs, draw.dtype).rechunk(chunks)


def _slabs(shape: Shape, samples: int) -> Chunks:
    """Chunks of about this many samples that each follow the last in C order."""
    room, lengths = min(max(samples, _SLAB_SAMPLES[0]), _SLAB_SAMPLES[1]), []
    for length in reversed(shape):
        lengths.append(max(min(length, room), 1))
        room //= max(length, 1)
    slabs: Chunks = normalize_chunks(tuple(reversed(lengths)), shape)
    return slabs


def _stand_in(stream: Stream, draw: Draw, parameters: Sequence[Any]) -> Request | None:
    """A fill that takes as much of the stream for each element, if they all take the same."""
    state = stream.to_json()
    if draw.family.has_one_share or not math.prod(draw.shape):
        return _stand_in_for(state, draw, draw.family.arrays(draw.family.example))
    shares = da.map_blocks(functools.partial(_share, state, draw), *parameters, dtype=np.uint8)
    firsts = [parameter[(slice(1),) * parameter.ndim] for parameter in parameters]
    least, most, *firsts = compute(shares.min(), shares.max(), *firsts)
    return _stand_in_for(state, draw, draw.arrays(firsts)) if least == most > 0 else None


def _stand_in_for(state: str, draw: Draw, parameters: Parameters) -> Request | None:
    shape = np.broadcast_shapes(*(parameter.shape for parameter in parameters))
    name, columns = _elementwise.for_engine(draw.family, parameters, shape, draw.dtype)
    dtype = native_dtype(draw.dtype).name
    found = _native.stand_in(Stream.from_json(state), name, columns, math.prod(shape), dtype)
    return Request(*found) if found else None


def _share(state: str, draw: Draw, *blocks: Any) -> NDArray[np.uint8]:
    """The bytes that each of these elements takes from the stream, or 0 if they differ."""
    parameters = draw.arrays(blocks)
    found = _stand_in_for(state, draw, parameters)
    share = found.each * found.dtype.itemsize if found else 0
    return np.full(np.broadcast_shapes(*(own.shape for own in parameters)), share, np.uint8)


def _walk(stream: Stream, draw: Draw, values: Sequence[Any], slabs: Chunks) -> dict[int, str]:
    """Draw each slab in turn and drop it, to learn the state at its start."""
    states = {}
    edges = [itertools.pairwise(itertools.accumulate(cuts, initial=0)) for cuts in slabs]
    for bounds in itertools.product(*edges):
        states[_start_of(bounds, draw.shape)] = stream.to_json()
        blocks = compute(*(_part(value, bounds) for value in values))
        draw.each(stream, blocks, tuple(stop - start for start, stop in bounds))
    return states


def _part(value: Any, bounds: Sequence[tuple[int, int]]) -> Any:
    pairs = zip(value.shape, bounds[len(bounds) - value.ndim :], strict=True)
    return value[(*(slice(None) if length == 1 else slice(*bound) for length, bound in pairs), ...)]


def _start_of(bounds: Sequence[tuple[int, int]], shape: Shape) -> int:
    return sum(start * math.prod(shape[axis + 1 :]) for axis, (start, _) in enumerate(bounds))


def _slab(
    draw: Draw,
    states: dict[int, str],
    stand_in: Request | None,
    places: Any,
    *blocks: Any,
    block_info: Any = None,
) -> NDArray[Any]:
    start = _start_of(block_info[None]["array-location"], draw.shape)
    stream = Stream.from_json(states[0 if stand_in else start]).on(draw.backend, draw.threads)
    if stand_in:
        _pass_over(stream, stand_in, (start,))
    return draw.each(stream, blocks, np.shape(places))
