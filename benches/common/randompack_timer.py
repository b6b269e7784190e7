"""Times Randompack's fills for the Rust benchmarks: a request on each line in, its seconds out."""

import functools
import json
import sys
import time
from typing import Any

import numpy as np
import randompack


@functools.lru_cache(maxsize=1)
def buffer_of(size: int) -> Any:
    """Bytes that start on a cache line, as the other entrants' do."""
    storage = np.ones(size + 64, np.uint8)
    return storage[-storage.ctypes.data % 64 :][:size]


def seconds(engine: str, method: str, arguments: Any, dtype: str, size: int, repeats: int) -> float:
    """The time of one fill, as the mean of some."""
    fill = functools.partial(
        getattr(randompack.Rng(engine), method), out=buffer_of(size).view(dtype), **arguments
    )
    start = time.perf_counter()
    for _ in range(repeats):
        fill()
    return (time.perf_counter() - start) / repeats


print(randompack.__version__, flush=True)
for line in sys.stdin:
    print(seconds(**json.loads(line)), flush=True)
