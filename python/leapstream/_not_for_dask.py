"""What Dask finds when `dask.array.random` is given one of our generators.

It would seed a default generator for each chunk, whatever generator it was given, and the array
would depend on its chunks.
"""

from typing import Any, NoReturn


def default_rng(*_: Any, **__: Any) -> NoReturn:
    """Name the functions that serve."""
    raise TypeError(
        "for Dask arrays use leapstream.dask.default_rng, since dask.array.random cannot draw from "
        "a leapstream generator; for NumPy arrays use leapstream.default_rng"
    )
