"""Speed against NumPy's default generator, and Dask's: one thread, interleaved.

Words after the command keep only the rows that contain them all.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import statistics
import sys
import timeit
from collections.abc import Iterable
from typing import Any

import dask
import dask.array as da
import leapstream
import leapstream.dask
import numpy as np

ROUNDS = 15
ROUND_SECONDS = 0.004
SIZES = [None, 10, 1_000, 100_000]

SCALAR_PARAMETERS = [
    "random(size)",
    "uniform(-1.0, 3.0, size)",
    "standard_normal(size)",
    "standard_normal(size, np.float32)",
    "normal(2.0, 0.5, size)",
    "exponential(3.0, size)",
    "lognormal(0.0, 0.5, size)",
    "gamma(2.0, 1.0, size)",
    "beta(2.0, 5.0, size)",
    "chisquare(3.0, size)",
    "standard_t(4.0, size)",
    "weibull(1.5, size)",
    "laplace(0.0, 2.0, size)",
    "logistic(0.0, 2.0, size)",
    "gumbel(0.0, 2.0, size)",
    "standard_cauchy(size)",
    "pareto(3.0, size)",
    "power(3.0, size)",
    "rayleigh(2.0, size)",
    "triangular(0.0, 1.0, 3.0, size)",
    "f(3.0, 10.0, size)",
    "noncentral_chisquare(3.0, 2.0, size)",
    "noncentral_chisquare(4.0, 2.0, size)",
    "noncentral_chisquare(0.5, 2.0, size)",
    "noncentral_f(3.0, 10.0, 2.0, size)",
    "wald(1.0, 2.0, size)",
    "vonmises(0.0, 2.0, size)",
    "geometric(0.1, size)",
    "negative_binomial(1, 0.5, size)",
    "negative_binomial(10, 0.3, size)",
    "hypergeometric(10, 20, 5, size)",
    "hypergeometric(500, 300, 200, size)",
    "zipf(2.0, size)",
    "logseries(0.7, size)",
    "poisson(3.0, size)",
    "poisson(30.0, size)",
    "binomial(100, 0.3, size)",
    "integers(0, 1000, size)",
    "choice(1000, size)",
    "choice(1000, size, p=weights)",
    "multivariate_normal(mean, covariance, size)",
    "dirichlet(chances, size)",
    "multinomial(100, chances, size)",
    "multivariate_hypergeometric(colours, 100, size)",
]
ARRAYS = [
    "poisson(means)",
    "gamma(shapes)",
    "binomial(trials, 0.3)",
    "normal(means, shapes)",
    "integers(trials)",
    "standard_t(shapes)",
    "weibull(shapes)",
    "geometric(0.1 / shapes)",
    "shuffle(means)",
    "permutation(size)",
    "choice(10**7, size, replace=False)",
    "bytes(size)",
    "laplace(means, shapes)",
    "negative_binomial(shapes, 0.3)",
    "hypergeometric(trials, 300, 100)",
    "noncentral_chisquare(3.0, means)",
    "permuted(triples, axis=1)",
    "multinomial(size, even)",
    "multinomial(100 * size, even)",
]
CHUNKINGS = [(10**6, 1), (10**6, 3), (10**5, 10), (50_000, 20), (10**6, 20)]
LAZY = ["random(", "standard_normal(", "gamma(2.0, ", "integers(0, 1000, ", "poisson(means, "]


def inputs(size: int | None) -> dict[str, Any]:
    """The names that the calls use: 1,000 weights, rows of 10, and arrays of this size."""
    rng = np.random.default_rng(1)
    factor = rng.normal(size=(10, 10))
    return {
        "np": np,
        "size": size,
        "weights": rng.dirichlet(np.ones(1000)),
        "chances": np.full(10, 0.1),
        "colours": np.full(10, 50),
        "even": np.full(size or 1, 1 / (size or 1)),
        "triples": np.zeros((size or 1, 3)),
        "mean": np.zeros(10),
        "covariance": factor @ factor.T,
        "means": rng.uniform(0.1, 50, size),
        "shapes": rng.uniform(0.5, 10, size),
        "trials": rng.integers(1, 200, size),
    }


def ratio(statement: str, names: dict[str, Any], rngs: Iterable[Any], rounds: int) -> float:
    """How many times as fast as the second generator the first is."""
    ours, theirs = (timeit.Timer(statement, globals={**names, "rng": rng}) for rng in rngs)
    ours.timeit(1)
    calls = max(1, int(ROUND_SECONDS / min(theirs.repeat(2, 1))))
    return statistics.median(theirs.timeit(calls) / ours.timeit(calls) for _ in range(rounds))


def is_selected(row: str) -> bool:
    """Whether the command's words ask for this row."""
    return all(word in row for word in sys.argv[1:])


def print_heading(first: str, columns: Iterable[Any]) -> None:
    """Start a Markdown table."""
    names = [str(column) for column in columns]
    print(f"\n| {first} | {' | '.join(names)} |\n|---|{'--:|' * len(names)}")


def print_row(call: str, ratios: Iterable[float]) -> None:
    """One row of it."""
    print(f"| `{call}` | {' | '.join(f'{ratio:.2f}' for ratio in ratios)} |", flush=True)


def main() -> None:
    """Print three tables of ratios."""
    rngs = leapstream.default_rng(1, threads=1), np.random.default_rng(1)
    for calls, sizes in [(SCALAR_PARAMETERS, SIZES), (ARRAYS, SIZES[1:])]:
        print_heading("call, by size", sizes)
        names = [inputs(size) for size in sizes]
        for call in (call for call in calls if is_selected(f"eager {call}")):
            print_row(call, (ratio(f"rng.{call}", own, rngs, ROUNDS) for own in names))
    print_heading("lazy call of shape (10^6, 20), by chunks", CHUNKINGS)
    lazy = leapstream.dask.default_rng(1), da.random.default_rng(1)
    with dask.config.set(scheduler="synchronous"):
        for call in LAZY:
            statement = f"rng.{call}size=(10**6, 20), chunks=chunks).sum().compute()"
            if is_selected(f"lazy {call}"):
                settings = [{**inputs(20), "chunks": chunks} for chunks in CHUNKINGS]
                print_row(f"{call}…)", (ratio(statement, own, lazy, 3) for own in settings))


if __name__ == "__main__":
    main()
