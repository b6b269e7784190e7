"""Items against NumPy's default generator, both inside numba: one thread, interleaved.

Each column makes about the same number of draws, from items that each make so many. For 10 on
average, an item ends at each draw with a chance of 1 in 10. Scattered items' numbers are far apart.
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
# Each item's draws, and the gap between the items' numbers.
COLUMNS = {
    **{f"{life:,}": (np.full(DRAWS // life, life), 1) for life in (3, 100, 10_000)},
    "10 on average": (np.random.default_rng(1).geometric(0.1, DRAWS // 10), 1),
    "3, scattered": (np.full(DRAWS // 3, 3), 1000),
}
CALLS = [
    "random()",
    "standard_normal()",
    "normal(total * 1e-9, 2.0)",
    "exponential(2.0)",
    "integers(0, 1000)",
    "gamma(2.0)",
    "poisson(3.0)",
    "poisson(30.0)",
    "poisson(3.0 + (number + draw) * 1e-6)",
]
LOOP = """
def run(source, lives, gap):
    total = 0.0
    for number, life in enumerate(lives):
        own = {own}
        for draw in range(life):
            total += own.{call}
    return total"""


def compiled(call: str, own: str, source: Any) -> Any:
    """A function of a column's lives and gap."""
    scope: dict[str, Any] = {}
    exec(LOOP.format(own=own, call=call), scope)
    run = functools.partial(numba.njit(scope["run"]), source)
    run(np.array([DRAWS]), 1)
    return run


def ratio(ours: Any, theirs: Any, column: Any) -> float:
    """How many times as fast as the second function the first is."""
    own, other = (timeit.Timer(functools.partial(run, *column)) for run in (ours, theirs))
    return statistics.median(other.timeit(1) / own.timeit(1) for _ in range(ROUNDS))


def main() -> None:
    """Print a table of ratios."""
    key = leapstream.numba.item_key(leapstream.default_rng(1))
    print(f"| call, by draws of an item | {' | '.join(COLUMNS)} |\n|---|{'--:|' * len(COLUMNS)}")
    for call in CALLS:
        ours = compiled(call, "source.item(number * gap)", key)
        theirs = compiled(call, "source", np.random.default_rng(1))
        ratios = (f"{ratio(ours, theirs, column):.2f}" for column in COLUMNS.values())
        print(f"| `{call}` | {' | '.join(ratios)} |", flush=True)


if __name__ == "__main__":
    main()
