"""Lazy arrays that equal the single-machine array for any chunking. Needs `leapstream[dask]`.

>>> import leapstream.dask
>>> x = leapstream.dask.default_rng(1).standard_normal((100_000, 100_000), chunks=5000)
"""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

try:
    from . import _lazy
except ImportError as error:
    raise ImportError("leapstream.dask needs Dask: pip install 'leapstream[dask]'") from error

from . import _rng
from ._bit_generator import BitGenerator
from ._families import FAMILIES
from ._requests import Size, shape_of
from ._signatures import SIGNATURES, Signature, in_pythons_words, recorded
from ._warnings import expect_points

if TYPE_CHECKING:
    from ._hints import LazyMethods
else:
    LazyMethods = object

__all__ = ["Generator", "default_rng"]

# Dask has two classes of array, and `array.query-planning` picks one.
Array: TypeAlias = Any
# The name by which lazy arrays in pickles of version 1 know it.
_block = _lazy.block_of_fill


class Generator(LazyMethods):
    """Like `leapstream.Generator`, with lazy results and the arguments of `dask.array.random`.

    Each call moves the stream on at once, so a series of calls equals the same series there.
    Parameters can be numbers, NumPy arrays or Dask arrays.
    """

    def __init__(self, rng: _rng.Generator) -> None:
        self._rng = rng

    @property
    def seed(self) -> Any:
        """The seed, which came from the operating system if none was given."""
        return self._rng.seed

    def _lazy(
        self,
        name: str,
        values: Sequence[Any],
        size: Size | None,
        chunks: Any,
        dtype: DTypeLike | None,
        endpoint: bool = False,
    ) -> Array:
        source = self._rng.bit_generator
        name = source._stream.name_for(name)
        # With query planning, `np.shape` refuses a Dask array.
        shapes = [value.shape if hasattr(value, "shape") else np.shape(value) for value in values]
        shape = np.broadcast_shapes(*shapes) if size is None else shape_of(size)
        resolved = FAMILIES[name].dtype(dtype)
        expect_points(source._stream, shape)
        draw = _lazy.Draw(name, resolved, shape, endpoint, source._backend, source._threads)
        with in_pythons_words():
            return _lazy.drawn(source, draw, values, chunks)

    def random(self, size: Size | None = None, *rest: Any, **named: Any) -> Array:
        """Uniform on [0, 1). After `size` come `dtype, out, chunks`, or `chunks, dtype`."""
        options = _options(rest, named, ("dtype", "out", "chunks"), ("chunks", "dtype"))
        if options.get("out") is not None:
            raise TypeError("a lazy array cannot be written to out")
        return self._lazy("uniform", [0.0, 1.0], size, options["chunks"], options.get("dtype"))

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        *rest: Any,
        **named: Any,
    ) -> Array:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end.

        After `size` come `dtype, endpoint, chunks`, or `chunks, dtype, endpoint`.
        """
        orders = ("dtype", "endpoint", "chunks"), ("chunks", "dtype", "endpoint")
        options, bounds = _options(rest, named, *orders), [0, low] if high is None else [low, high]
        endpoint = bool(options.get("endpoint"))
        return self._lazy("int", bounds, size, options["chunks"], options.get("dtype"), endpoint)


def _derived(signature: Signature) -> Callable[..., Array]:
    """The lazy form of a method, which has `chunks` after `size` and no `out`."""
    own = inspect.signature(signature.method).parameters
    chunks = inspect.Parameter("chunks", inspect.Parameter.POSITIONAL_OR_KEYWORD, default="auto")
    kept = [parameter for name, parameter in own.items() if name != "out"]
    place = list(own).index("size") + 1
    lazy = inspect.Signature([*kept[:place], chunks, *kept[place:]])

    @functools.wraps(signature.method)
    def method(*arguments: Any, **named: Any) -> Array:
        given = lazy.bind(*arguments, **named).arguments
        generator, chunks = given.pop("self"), given.pop("chunks", "auto")
        name, values, size, dtype = recorded(signature.method, **given)
        return generator._lazy(name, values, size, chunks, dtype)

    method.__signature__ = lazy  # type: ignore[attr-defined]
    method.__qualname__, method.__module__ = f"Generator.{method.__name__}", __name__
    return method


for _name, _signature in SIGNATURES.items():
    if _name not in vars(Generator):
        setattr(Generator, _name, _derived(_signature))


def _options(
    rest: Sequence[Any],
    named: dict[str, Any],
    dtype_first: Sequence[str],
    chunks_first: Sequence[str],
) -> dict[str, Any]:
    """Name the arguments, in Dask's order or in the one that begins with chunks."""
    first = rest[0] if rest else None
    is_dtype_name = isinstance(first, str) and first != "auto" and not first[:1].isdigit()
    is_dtype = first is None or is_dtype_name or isinstance(first, type | np.dtype)
    order = dtype_first if is_dtype else chunks_first
    if len(rest) > len(order):
        raise TypeError(f"too many arguments: after size come only {', '.join(order)}")
    options = dict(zip(order, rest, strict=False))
    for name in named:
        if name in options or name not in dtype_first:
            raise TypeError(f"the argument {name!r} is unknown, or was given twice")
    return {"chunks": "auto", **options, **named}


def default_rng(
    seed: Any = None,
    generator: str = "philox4x32",
    stream: int = 0,
    backend: str = "auto",
    threads: int | None = 1,
) -> Generator:
    """Like `leapstream.default_rng`, with one thread for each chunk, as Dask runs several."""
    if isinstance(seed, Generator):
        seed = seed._rng
    if isinstance(seed, _rng.Generator | BitGenerator) and threads == 1:
        threads = None  # One of our own keeps its threads.
    return Generator(_rng.default_rng(seed, generator, stream, backend, threads))
