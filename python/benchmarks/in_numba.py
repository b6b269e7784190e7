"""Items against NumPy's default generator, both inside numba: one thread, interleaved.

Each column makes the same number of draws, from items that each make so many.
"""

import functools
import statistics
import timeit
from typing import Any

import leapstream
import leapstream.numba
import numba
import numpy as np

DRAWS, ROUNDS = 300_000, 11
LIVES = [3, 100, 10_000]
CALLS = [
    "random()",
    "standard_normal()",
    "normal(total * 1e-9, 2.0)",
    "exponential(2.0)",
    "integers(0, 1000)",
    "gamma(2.0)",
    "poisson(3.0)",
    "poisson(30.0)",
    "poisson(3.0 + draw * 1e-6)",
]
LOOP = """
def run(source, life):
    total = 0.0
    for number in range({draws} // life):
        own = {own}
        for draw in range(life):
            total += own.{call}
    return total"""


def compiled(call: str, own: str, source: Any) -> Any:
    """A function of the draws in an item's life."""
    scope: dict[str, Any] = {}
    exec(LOOP.format(draws=DRAWS, own=own, call=call), scope)
    run = functools.partial(numba.njit(scope["run"]), source)
    run(DRAWS)
    return run


def ratio(ours: Any, theirs: Any, life: int) -> float:
    """How many times as fast as the second function the first is."""
    own, other = (timeit.Timer(functools.partial(run, life)) for run in (ours, theirs))
    return statistics.median(other.timeit(1) / own.timeit(1) for _ in range(ROUNDS))


def main() -> None:
    """Print a table of ratios."""
    key = leapstream.numba.item_key(leapstream.default_rng(1))
    print(f"| call, by draws of an item | {' | '.join(map(str, LIVES))} |\n|---|--:|--:|--:|")
    for call in CALLS:
        ours = compiled(call, "source.item(number)", key)
        theirs = compiled(call, "source", np.random.default_rng(1))
        ratios = (f"{ratio(ours, theirs, life):.2f}" for life in LIVES)
        print(f"| `{call}` | {' | '.join(ratios)} |", flush=True)


if __name__ == "__main__":
    main()
