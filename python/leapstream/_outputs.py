"""Where samples go: a new array, or the memory of `out`."""

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _native
from ._families import Family

# Aligning a shorter array takes longer than it saves.
_FEWEST_ALIGNED = 1024
_CPU = 1  # In DLPack's numbering.


def new_array(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray[Any]:
    """An empty array that starts at a cache line, unless it is short."""
    is_short = math.prod(shape) < _FEWEST_ALIGNED
    return np.empty(shape, dtype) if is_short else _native.empty(shape, dtype)


def destination(
    family: Family, shape: tuple[int, ...], size: Any, dtype: DTypeLike | None, out: Any
) -> NDArray[Any]:
    """A new array of this shape, or `out` as an array. With a `size`, that must have the shape."""
    if out is None:
        return new_array(shape, family.dtype(dtype))
    array = as_array(out)
    if array is not out and array.dtype == np.uint8 and (dtype is not None or family.name != "int"):
        array = _typed(array, family.dtype(dtype), None if size is None else shape)
    if family.dtype(array.dtype if dtype is None else dtype) != array.dtype:
        raise TypeError(f"out has dtype {array.dtype}, but dtype is {np.dtype(dtype)}")
    if size is not None and shape != array.shape:
        raise ValueError(f"size asks for the shape {shape}, but out has shape {array.shape}")
    if not ((array.flags.c_contiguous or array.flags.f_contiguous) and array.flags.behaved):
        raise ValueError("out must be contiguous, aligned and writable")
    return array


def _typed(raw: NDArray[Any], dtype: np.dtype[Any], shape: tuple[int, ...] | None) -> NDArray[Any]:
    """Plain bytes, such as those of shared memory, as samples."""
    if raw.ndim != 1 or not raw.flags.c_contiguous:
        return raw
    if raw.size % dtype.itemsize:
        raise ValueError(f"out has {raw.size} bytes, which is not a whole number of {dtype} values")
    samples = raw.view(dtype)
    return samples.reshape(shape) if shape and math.prod(shape) == samples.size else samples


def as_array(out: Any) -> NDArray[Any]:
    """An array that shares the memory of an array, a buffer or a tensor."""
    if isinstance(out, np.ndarray):
        return out
    try:
        return np.asarray(memoryview(out))
    except TypeError:
        if not hasattr(out, "__dlpack__"):
            kinds = "a NumPy array, a writable buffer or a DLPack tensor"
            raise TypeError(f"out must be {kinds}, not {type(out).__name__}") from None
    if out.__dlpack_device__()[0] != _CPU:
        raise ValueError("out must be a tensor on the CPU")
    array = np.from_dlpack(out)
    if array.flags.writeable or not (array.flags.c_contiguous or array.flags.f_contiguous):
        return array
    # NumPy marks all tensors of DLPack's first version read-only. That version refuses to lend one
    # that really is.
    try:
        out.__dlpack__()
    except BufferError:
        return array
    memory: Any = (ctypes.c_char * array.nbytes).from_address(array.ctypes.data)
    memory.owner = array
    return np.ndarray(array.shape, array.dtype, memory, strides=array.strides)
