"""Lazy arrays that equal the single-machine array for any chunking. Needs `leapstream[dask]`.

>>> import leapstream.dask
>>> x = leapstream.dask.default_rng(1).standard_normal((100_000, 100_000), chunks=5000)
"""

import functools
import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

try:
    from dask.array.core import Array, map_blocks, normalize_chunks
except ImportError as error:
    raise ImportError("leapstream.dask needs Dask: pip install 'leapstream[dask]'") from error

from . import _generator
from ._native import Stream
from ._overrun import warn_of_overrun
from ._requests import Request, Size, range_of, shape_of

__all__ = ["Generator", "default_rng"]


def _block(
    state: str,
    backend: str,
    threads: int | None,
    request: Request,
    shape: tuple[int, ...],
    block_info: Any = None,
) -> NDArray[Any]:
    """One chunk. In C order it is a set of equal runs of the stream, with gaps between them."""
    bounds = block_info[None]["array-location"]
    block = np.empty([stop - start for start, stop in bounds], request.native)
    if block.size:
        # A run takes in the last axis that is cut, and all the whole ones after it.
        cut = max(
            (axis for axis, length in enumerate(shape) if block.shape[axis] < length), default=0
        )
        starts = np.zeros(1, np.uint64)
        for axis, (start, stop) in enumerate(bounds[: cut + 1]):
            indices = np.arange(start, stop if axis < cut else start + 1, dtype=np.uint64)
            starts = np.add.outer(starts, indices * np.uint64(math.prod(shape[axis + 1 :]))).ravel()
        gaps = starts.copy()
        gaps[1:] -= starts[:-1] + np.uint64(block.size // starts.size)
        stream = Stream.from_json(state).on(backend, threads)
        stream.fill(request.distribution, request.native, block.reshape(-1), gaps)
    return block.astype(request.dtype, copy=False)


class Generator:
    """Like `leapstream.Generator`, with lazy results and scalar parameters.

    Each call moves the stream on at once, so a series of calls equals the same series there.
    """

    def __init__(self, rng: _generator.Generator) -> None:
        self._rng = rng

    @property
    def seed(self) -> int | None:
        """The seed, which came from the operating system if none was given."""
        return self._rng.seed

    def _lazy(
        self, name: str, size: Size, chunks: Any, dtype: DTypeLike | None, **parameters: Any
    ) -> Array:
        if any(np.ndim(value) for value in parameters.values()):
            raise TypeError("the parameters of a lazy array must be scalars; scale it afterwards")
        rng, shape, request = self._rng, shape_of(size), Request.of(name, dtype, parameters)
        if math.prod(shape) >= 2**64:
            raise ValueError("a lazy array must have fewer than 2**64 values")
        chunks = normalize_chunks(chunks, shape, dtype=request.dtype)
        with rng._lock:
            warn_of_overrun(rng._stream, request, math.prod(shape))
            state = rng._stream.to_json()
            rng._stream.skip(request.distribution, request.native, math.prod(shape))
        task = functools.partial(_block, state, rng._backend, rng._threads, request, shape)
        meta = np.empty((0,) * len(shape), request.dtype)
        array: Array = map_blocks(task, token=name, chunks=chunks, dtype=request.dtype, meta=meta)
        return array

    def random(
        self, size: Size = (), chunks: Any = "auto", dtype: DTypeLike | None = None
    ) -> Array:
        """Uniform on [0, 1)."""
        return self._lazy("uniform", size, chunks, dtype)

    def uniform(
        self,
        low: float = 0.0,
        high: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Uniform on [low, high)."""
        return self._lazy("uniform", size, chunks, dtype, low=low, high=high)

    def standard_normal(
        self, size: Size = (), chunks: Any = "auto", dtype: DTypeLike | None = None
    ) -> Array:
        """Normal, with mean 0 and standard deviation 1."""
        return self._lazy(self._rng._normal_method(), size, chunks, dtype)

    def normal(
        self,
        loc: float = 0.0,
        scale: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Normal, with mean `loc` and standard deviation `scale`."""
        return self._lazy(self._rng._normal_method(), size, chunks, dtype, mean=loc, sd=scale)

    def standard_exponential(
        self, size: Size = (), chunks: Any = "auto", dtype: DTypeLike | None = None
    ) -> Array:
        """Exponential, with mean 1."""
        return self._lazy("exponential", size, chunks, dtype)

    def exponential(
        self,
        scale: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Exponential, with mean `scale`."""
        return self._lazy("exponential", size, chunks, dtype, scale=scale)

    def lognormal(
        self,
        mean: float = 0.0,
        sigma: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The exponential of a normal with this mean and standard deviation."""
        return self._lazy("lognormal", size, chunks, dtype, mean=mean, sigma=sigma)

    def gamma(
        self,
        shape: float,
        scale: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Gamma, with mean `shape * scale`."""
        return self._lazy("gamma", size, chunks, dtype, shape=shape, scale=scale)

    def beta(
        self,
        a: float,
        b: float,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Beta, with mean `a / (a + b)`."""
        return self._lazy("beta", size, chunks, dtype, a=a, b=b)

    def poisson(
        self,
        lam: float = 1.0,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """Poisson, with mean `lam`."""
        return self._lazy("poisson", size, chunks, dtype, **{"lambda": lam})

    def binomial(
        self,
        n: float,
        p: float,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
    ) -> Array:
        """The successes in `n` trials of probability `p`."""
        return self._lazy("binomial", size, chunks, dtype, n=n, p=p)

    def integers(
        self,
        low: int,
        high: int | None = None,
        size: Size = (),
        chunks: Any = "auto",
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
    ) -> Array:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end."""
        return self._lazy("int", size, chunks, dtype, **range_of(low, high, endpoint))


def default_rng(
    seed: int | None = None,
    generator: str = "philox4x32",
    stream: int = 0,
    backend: str = "auto",
    threads: int | None = 1,
) -> Generator:
    """Like `leapstream.default_rng`, with one thread for each chunk, as Dask runs several."""
    return Generator(_generator.default_rng(seed, generator, stream, backend, threads))
