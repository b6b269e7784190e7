"""Print tests/data/quantiles.txt: the exact samples of the distributions made by inversion.

Needs mpmath. The formulas are the textbook ones, which 300 bits make accurate.
"""

import random
from collections.abc import Callable

import mpmath as mp

mp.mp.prec = 300

Function = Callable[[mp.mpf], mp.mpf]
HALF = mp.mpf(0.5)


def numerators() -> list[int]:
    """Multiples of 2^-53: at both ends, on both sides of the middle, and between."""
    source = random.Random(1)
    small = [0, 1, 2**21, *(source.getrandbits(bits) for bits in range(23, 53, 4))]
    return [k for size in small for k in (size, 2**53 - 1 - size, 2**52 + size, 2**52 - 1 - size)]


def triangular(low: float, mode: float, high: float) -> Function:
    """The quantile function."""
    a, c, b = map(mp.mpf, (low, mode, high))
    return lambda u: (
        a + mp.sqrt(u * (b - a) * (c - a))
        if u < (c - a) / (b - a)
        else b - mp.sqrt((1 - u) * (b - a) * (b - c))
    )


def exponential_size(x: mp.mpf) -> mp.mpf:
    """An exponential turns the rounding of its argument into this much."""
    return x * (1 + abs(mp.log(x)))


def laws() -> dict[str, tuple[Function, Function]]:
    """Each quantile function, and the size in whose units a sample's error is measured."""
    return {
        "laplace": (lambda u: mp.log(2 * u) if u < HALF else -mp.log(2 - 2 * u), mp.fabs),
        "laplace:location=-1,scale=3": (
            lambda u: -1 + 3 * (mp.log(2 * u) if u < HALF else -mp.log(2 - 2 * u)),
            lambda x: mp.fabs(x) + 1,
        ),
        "logistic": (lambda u: mp.log(u / (1 - u)), mp.fabs),
        "cauchy": (lambda u: mp.tan(mp.pi * (u - HALF)), mp.fabs),
        "gumbel": (lambda u: -mp.log(-mp.log(u)), lambda x: mp.fabs(x) + 1),
        "pareto:shape=2.5": (lambda u: (1 - u) ** (-1 / mp.mpf(2.5)), exponential_size),
        "lomax:shape=0.75,scale=4": (
            lambda u: 4 * ((1 - u) ** (-1 / mp.mpf(0.75)) - 1),
            lambda x: x * (1 + mp.log(1 + x / 4)),
        ),
        "rayleigh:scale=3": (lambda u: 3 * mp.sqrt(-2 * mp.log(1 - u)), mp.fabs),
        "power:shape=2.5": (lambda u: u ** (1 / mp.mpf(2.5)), exponential_size),
        "triangular:low=0,mode=1,high=3": (triangular(0, 1, 3), mp.fabs),
        "triangular:low=0,mode=0,high=3": (triangular(0, 0, 3), mp.fabs),
        "triangular:low=-3,mode=0,high=0": (triangular(-3, 0, 0), mp.fabs),
        "lognormal-icdf:mean=0,sigma=2": (
            lambda u: mp.exp(2 * mp.sqrt(2) * mp.erfinv(2 * u - 1)),
            exponential_size,
        ),
    }


def weibull(u: mp.mpf, dtype: str) -> mp.mpf:
    """With shape 1.5, from the exponential that docs/distributions.md defines."""
    with mp.workprec(24):
        single = +u
    rest, floor = (single, 2.0**-25) if dtype == "f32" else (1 - u, 2.0**-54)
    return max(-mp.log(rest), mp.mpf(floor)) ** (1 / mp.mpf(1.5))


def row(name: str, dtype: str, samples: list[mp.mpf], size: Function) -> str:
    """One line of the table."""
    cells = (f"{float(x)!r} {float(size(x)):.2e}" for x in samples)
    return " ".join([name, dtype, *cells])


def main() -> None:
    """Print the table."""
    print("# From mpmath at 300 bits, by tools/quantile_values.py. The first row has inputs k.")
    print("# An f64 sample has the uniform k / 2^53, and an f32 one the top 32 of those bits.")
    print("# Each sample is followed by the size in whose units its error is measured.")
    print(*numerators())
    inputs = {
        "f64": [max(mp.mpf(k), HALF) / 2**53 for k in numerators()],
        "f32": [((k >> 21) + HALF) / 2**32 for k in numerators()],
    }
    for dtype, uniforms in inputs.items():
        for name, (quantile, size) in laws().items():
            print(row(name, dtype, [quantile(u) for u in uniforms], size))
        samples = [weibull(u, dtype) for u in uniforms]
        print(row("weibull:shape=1.5", dtype, samples, exponential_size))


if __name__ == "__main__":
    main()
