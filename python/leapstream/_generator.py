"""A generator with the methods of `numpy.random.Generator`."""

import copy
import threading
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._native import Stream
from ._overrun import warn_of_overrun
from ._requests import Request, Size, range_of, resolve_dtype, shape_of, whole_number

# What a shuffle takes for each item but the first.
_SHUFFLE_INPUTS = Request("bits", np.dtype(np.uint64))


class Generator:
    """Draws samples from one stream. Make one with `default_rng`.

    Each method returns a scalar, or an array of shape `size`, or fills the contiguous array `out`
    in place. Fills release the GIL, and large ones use all cores. Ctrl-C ends one, and leaves the
    stream where it was. Parameters can be arrays, which broadcast.

    A `RuntimeWarning` says when a call repeats numbers, runs into another stream, or is long enough
    to show the generator's resolution.
    """

    def __init__(
        self,
        seed: int | None = None,
        generator: str = "philox4x32",
        stream: int = 0,
        backend: str = "auto",
        threads: int | None = None,
    ) -> None:
        self._seed = (
            Stream.default_seed(generator) if seed is None else whole_number("seed", seed, 128)
        )
        if threads is not None and whole_number("threads", threads, 32) == 0:
            raise ValueError("threads must be at least 1")
        self._generator, self._backend, self._threads = generator, backend, threads
        self._number = self._root_number = whole_number("stream", stream, 64)
        self._children = 0
        self._stream = self._root().split(self._number).on(backend, threads)
        self._is_quasi_random = self._stream.is_quasi_random()
        self._lock = threading.RLock()

    def _root(self) -> Stream:
        return Stream(self._generator, self._seed)

    @property
    def seed(self) -> int | None:
        """The seed, which came from the operating system if none was given."""
        return self._seed

    def __repr__(self) -> str:
        return f"Generator(seed={self._seed}, generator={self._generator!r}, stream={self._number})"

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            return {**self.__dict__, "_stream": self._stream.to_json(), "_lock": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.RLock())
        self._stream = Stream.from_json(state["_stream"]).on(self._backend, self._threads)

    def _normal_method(self) -> str:
        """Box-Muller would spoil quasi-random points."""
        return "normal-icdf" if self._is_quasi_random else "normal"

    def _fill(self, request: Request, flat: NDArray[Any]) -> None:
        warn_of_overrun(self._stream, request, flat.size)
        if flat.dtype.name == request.native:
            self._stream.fill(request.distribution, request.native, flat)
        else:
            wider = np.empty(flat.size, request.native)
            self._stream.fill(request.distribution, request.native, wider)
            flat[...] = wider

    def _draw(
        self,
        name: str,
        size: Size | None,
        dtype: DTypeLike | None,
        out: NDArray[Any] | None,
        **parameters: Any,
    ) -> Any:
        is_scalar = all(np.ndim(value) == 0 for value in parameters.values())
        shape = () if is_scalar else np.broadcast_shapes(*map(np.shape, parameters.values()))
        result = _destination(name, shape, size, dtype, out)
        with self._lock:
            if is_scalar:
                self._fill(
                    Request.of(name, result.dtype, parameters),
                    np.asarray(result).reshape(-1, order="A"),
                )
            else:
                self._draw_broadcast(name, result, parameters)
        return result if out is not None or size is not None or shape else result.item()

    def _draw_broadcast(self, name: str, result: NDArray[Any], parameters: dict[str, Any]) -> None:
        """Scale standard samples where the family allows it, and otherwise draw one by one."""
        arrays = {key: np.broadcast_to(value, result.shape) for key, value in parameters.items()}
        if name in _AFFINE:
            offset, scale = _AFFINE[name](**arrays)
            if not (np.isfinite(offset).all() and np.isfinite(scale).all() and (scale >= 0).all()):
                raise ValueError(f"{name}: the parameters must be finite, with no negative scale")
            standard = self._draw(
                "normal" if name == "lognormal" else name, result.shape, result.dtype, None
            )
            result[...] = (
                np.exp(offset + scale * standard)
                if name == "lognormal"
                else offset + scale * standard
            )
            if name == "uniform":
                low, high = (arrays[key].astype(result.dtype) for key in ("low", "high"))
                np.minimum(result, np.nextafter(high, low), out=result)
            return
        before, one = self._stream.split(0), np.empty(1, result.dtype)
        try:
            for index in np.ndindex(result.shape):
                self._fill(
                    Request.of(name, result.dtype, {k: v[index] for k, v in arrays.items()}), one
                )
                result[index] = one[0]
        except BaseException:
            self._stream = before
            raise

    def random(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Uniform on [0, 1)."""
        return self._draw("uniform", size, dtype, out)

    def uniform(
        self,
        low: ArrayLike = 0.0,
        high: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Uniform on [low, high)."""
        return self._draw("uniform", size, dtype, out, low=low, high=high)

    def standard_normal(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Normal, with mean 0 and standard deviation 1."""
        return self._draw(self._normal_method(), size, dtype, out)

    def normal(
        self,
        loc: ArrayLike = 0.0,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Normal, with mean `loc` and standard deviation `scale`."""
        return self._draw(self._normal_method(), size, dtype, out, mean=loc, sd=scale)

    def standard_exponential(
        self,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exponential, with mean 1."""
        return self._draw("exponential", size, dtype, out)

    def exponential(
        self,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exponential, with mean `scale`."""
        return self._draw("exponential", size, dtype, out, scale=scale)

    def lognormal(
        self,
        mean: ArrayLike = 0.0,
        sigma: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """The exponential of a normal with this mean and standard deviation."""
        return self._draw("lognormal", size, dtype, out, mean=mean, sigma=sigma)

    def gamma(
        self,
        shape: ArrayLike,
        scale: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Gamma, with mean `shape * scale`."""
        return self._draw("gamma", size, dtype, out, shape=shape, scale=scale)

    def beta(
        self,
        a: ArrayLike,
        b: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Beta, with mean `a / (a + b)`."""
        return self._draw("beta", size, dtype, out, a=a, b=b)

    def poisson(
        self,
        lam: ArrayLike = 1.0,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Poisson, with mean `lam`."""
        return self._draw("poisson", size, dtype, out, **{"lambda": lam})

    def binomial(
        self,
        n: ArrayLike,
        p: ArrayLike,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """The successes in `n` trials of probability `p`."""
        return self._draw("binomial", size, dtype, out, n=n, p=p)

    def integers(
        self,
        low: ArrayLike,
        high: ArrayLike | None = None,
        size: Size | None = None,
        dtype: DTypeLike | None = None,
        endpoint: bool = False,
        out: NDArray[Any] | None = None,
    ) -> Any:
        """Exactly uniform on [low, high), or on [0, low); `endpoint` includes the end."""
        return self._draw("int", size, dtype, out, **range_of(low, high, endpoint))

    def permutation(self, x: ArrayLike, axis: int = 0) -> NDArray[Any]:
        """A shuffled `arange(x)` for an integer, or a copy of an array shuffled along an axis."""
        is_count = np.ndim(x) == 0
        indices = np.arange(
            whole_number("x", x, 63) if is_count else np.size(x, axis), dtype=np.int64
        )
        with self._lock:
            warn_of_overrun(self._stream, _SHUFFLE_INPUTS, max(indices.size - 1, 0))
            self._stream.shuffle(indices)
        return indices if is_count else np.take(x, indices, axis)

    def advance(self, delta: int) -> "Generator":
        """Jump over `delta` outputs of the generator, and return self."""
        with self._lock:
            self._stream.jump(whole_number("delta", delta, 128))
        return self

    def spawn(self, n_children: int) -> list["Generator"]:
        """Generators on streams that no relative has. This one does not move.

        The k-th child that a generator spawns, from 0, is Rust's `child(k)`.
        """
        root, count = self._root(), whole_number("n_children", n_children, 63)
        first_child = root.child(0).number()
        if self._root_number >= first_child:
            raise ValueError(f"{root.generator()} can spawn only from streams below {first_child}")
        parent = root.split(self._number)
        with self._lock:
            numbers = range(self._children, self._children + count)
            if numbers:
                parent.child(numbers[-1])  # Raises at once if the tree is too small.
            self._children += count
        return [self._relative(parent.child(k)) for k in numbers]

    def _relative(self, stream: Stream) -> "Generator":
        relative = copy.copy(self)
        relative._number, relative._children = stream.number(), 0
        relative._stream = stream.on(self._backend, self._threads)
        return relative


# The offset and scale that turn a family's standard samples into those of its parameters.
_AFFINE: dict[str, Any] = {
    "uniform": lambda low, high: (low, high - low.astype(float)),
    "normal": lambda mean, sd: (mean, sd),
    "normal-icdf": lambda mean, sd: (mean, sd),
    "lognormal": lambda mean, sigma: (mean, sigma),
    "exponential": lambda scale: (0.0, scale),
}


def _destination(
    name: str,
    shape: tuple[int, ...],
    size: Size | None,
    dtype: DTypeLike | None,
    out: NDArray[Any] | None,
) -> NDArray[Any]:
    """A new array, or `out` once it has been checked. `shape` is that of the parameters."""
    if out is None:
        return np.empty(shape if size is None else shape_of(size), resolve_dtype(name, dtype))
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if resolve_dtype(name, out.dtype if dtype is None else dtype) != out.dtype:
        raise TypeError(f"out has dtype {out.dtype}, but dtype is {np.dtype(dtype)}")
    if size is not None and shape_of(size) != out.shape:
        raise ValueError(f"size is {size}, but out has shape {out.shape}")
    if not ((out.flags.c_contiguous or out.flags.f_contiguous) and out.flags.behaved):
        raise ValueError("out must be contiguous, aligned and writable")
    return out


def default_rng(
    seed: int | None = None,
    generator: str = "philox4x32",
    stream: int = 0,
    backend: str = "auto",
    threads: int | None = None,
) -> Generator:
    """A generator at the start of a numbered stream.

    `seed` means what it means to the library that `generator` equals; with None it comes from the
    operating system. `backend` is auto, reference, simd, gpu or a SIMD level, and `threads` caps
    the threads. Neither changes the samples.
    """
    return Generator(seed, generator, stream, backend, threads)
