"""Samples for the parameters that NumPy takes and the engine's kernels do not.

Each comes from the limit of its law, or from a formula in which nothing overflows before the sample
does. It is made from the element's own share of the stream, by arithmetic that is the same on every
machine. A parameter that is NaN gives NaN, as in NumPy.
"""

import functools
import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._families import FAMILIES
from ._functions import exp, log
from ._native import Stream
from ._warnings import warn

Reals = NDArray[np.float64]
# Takes a distribution's name and its parameters.
Draw = Callable[..., Reals]


def _limits(name: str) -> tuple[float, float]:
    """Those of a distribution's first parameter in the engine."""
    return FAMILIES[name].parameters[0].limits or (-np.inf, np.inf)


# Below these shapes every gamma rounds to 0.
LEAST_SHAPE, MOST_SHAPE = _limits("gamma")
_LARGEST_EXPONENTIAL = 36.8


@dataclass(frozen=True)
class Shares:
    """The stream before an array, and which of the array's elements are extreme."""

    stream: Stream
    marks: NDArray[np.bool_]
    dtype: np.dtype[Any]

    def standard(self, name: str, each: int = 1, dtype: Any = None) -> Reals:
        """A row of standard samples for each marked element, if every element takes that many."""
        # Arrays as parameters take the stream as those of the call do.
        defaults = (
            1.0 if known.default is None else known.default for known in FAMILIES[name].parameters
        )
        parameters = tuple(np.full(self.marks.size * each, value) for value in defaults)
        flat = self.stream.split(0).draw(name, parameters, None, dtype, None)
        rows: Reals = flat.reshape(-1, each)[self.marks].astype(np.float64)
        return rows

    def own(self, name: str) -> Reals:
        """One standard sample for each marked element, drawn in the result's type."""
        return self.standard(name, 1, self.dtype)[:, 0]

    def further(self, each: int) -> Draw:
        """Any more draws of the marked elements, if every element takes that many uniforms.

        They are those of an item whose number comes from the element's first two.
        """
        first, second = (self.standard("uniform", each)[:, :2] * 2.0**53).astype(np.uint64).T
        numbers = first * np.uint64(0x9E3779B97F4A7C15) ^ second
        stream, steps = Stream("philox4x32", 0), itertools.count()

        def draw(name: str, *parameters: Any) -> Reals:
            family, place = FAMILIES[name], (numbers, next(steps), 0)
            # Where a parameter is NaN, the caller makes the sample so.
            pairs = zip(parameters, family.example, strict=True)
            columns = [np.atleast_1d(np.where(np.isnan(own), other, own)) for own, other in pairs]
            drawn = np.empty(numbers.size, family.dtype(None))
            _native.fill_items_each(stream, name, columns, place, drawn)
            return drawn.astype(np.float64)

        return draw

    def gammas(self, shapes: Reals, scales: Any = 1.0) -> Reals:
        """A row of gammas for each marked element, with any shapes and ordinary scales."""
        own = np.ones((2, self.marks.size, shapes.shape[1]))
        own[0, self.marks] = np.where(
            shapes > LEAST_SHAPE, np.minimum(shapes, MOST_SHAPE), LEAST_SHAPE
        )
        own[1, self.marks] = scales
        usual = self.stream.split(0).draw("gamma", tuple(own), None, None, None)
        # Cornish and Fisher's series. What it leaves out is below 10^-12 of a standard deviation.
        z = self.standard("normal-icdf", 2 * shapes.shape[1])[:, ::2]
        large = (shapes + (np.sqrt(shapes) * z + (z * z - 1) / 3)) * scales
        cases = [shapes < LEAST_SHAPE, shapes <= MOST_SHAPE, shapes == np.inf]
        return np.select(cases, [0.0, usual[self.marks], np.inf], large)


def samples(name: str, shares: Shares, parameters: Sequence[Reals]) -> Reals:
    """The marked elements' samples, given their parameters."""
    with np.errstate(all="ignore"):
        return SAMPLERS[name](shares, *parameters)


def _refuse(is_bad: NDArray[np.bool_], reason: str, values: Reals) -> None:
    if is_bad.any():
        raise ValueError(f"{reason}, but is {values[is_bad][0]}")


def _is_negative(values: Reals) -> NDArray[np.bool_]:
    """As in NumPy, that includes -0.0."""
    is_negative: NDArray[np.bool_] = np.signbit(values) & ~np.isnan(values)
    return is_negative


def _power(bases: Any, exponents: Reals, less_one: bool = False) -> Reals:
    powers = np.full(exponents.shape, bases, np.float64)
    _native.raise_to(powers, exponents, less_one)
    return powers


def _gamma(shares: Shares, shape: Reals, scale: Reals) -> Reals:
    _refuse(_is_negative(shape), "gamma: shape must not be negative", shape)
    _refuse(_is_negative(scale), "gamma: scale must not be negative", scale)
    inner = np.where(scale > 0, np.minimum(scale, 1e280), 1.0)
    values = shares.gammas(shape[:, None], inner[:, None])[:, 0] * (scale / inner)
    return np.where((scale == np.inf) & (shape > 0), np.inf, values)


def _chi_square(shares: Shares, df: Reals) -> Reals:
    _refuse(df <= 0, "chi-square: df must be positive", df)
    return shares.gammas(df[:, None] / 2, 2.0)[:, 0]


def _beta(shares: Shares, a: Reals, b: Reals) -> Reals:
    _refuse(a <= 0, "beta: a must be positive", a)
    _refuse(b <= 0, "beta: b must be positive", b)
    _refuse(np.isinf(a) & np.isinf(b), "beta: with an infinite a, b must be finite", b)
    x, y = shares.gammas(np.stack([a, b], axis=1)).T
    # With a tiny shape the sample is 0 or 1, and keeps its mean.
    is_one = 1 - shares.standard("uniform", 4)[:, 0] <= 1 / (1 + b / a)
    cases = [np.minimum(a, b) < LEAST_SHAPE, x > y]
    values: Reals = np.select(cases, [is_one, 1 / (1 + y / x)], x / y / (1 + x / y))
    return values


def _student_t(shares: Shares, df: Reals) -> Reals:
    """Bailey's radius, sqrt(df (e^(r²/df) - 1)), in the direction of a pair of normals."""
    _refuse(df <= 0, "student-t: df must be positive", df)
    x, y = shares.standard("normal-icdf", 2).T
    square = x * x + y * y
    rest = x * np.sqrt((1 - _power(np.e, -square / df)) / square) * np.sqrt(df)
    root = _power(np.e, square / df / 4)
    values: Reals = np.where((df > _limits("student-t")[1]) | (x == 0), x, root * rest * root)
    return values


def _weibull(shares: Shares, a: Reals, _: Reals) -> Reals:
    _refuse(_is_negative(a), "weibull: a must not be negative", a)
    return np.where(a == 0, 0.0, _power(shares.own("exponential"), 1 / a))


def _geometric(shares: Shares, p: Reals) -> Reals:
    _refuse(~((p > 0) & (p <= 1)), "geometric: p must be above 0 and at most 1", p)
    too_small = _LARGEST_EXPONENTIAL / p >= 2.0**63
    _refuse(too_small, "geometric: for the counts to fit 64 bits, p must be at least 4e-18", p)
    warn("geometric: with p below 1e-14, the last digits of the counts are not random")
    return np.floor(shares.standard("exponential")[:, 0] / p) + 1


def _lognormal(normal: str, shares: Shares, mean: Reals, sigma: Reals) -> Reals:
    _refuse(sigma < 0, "lognormal: sigma must not be negative", sigma)
    return exp(mean + sigma * shares.own(normal))


def _located(name: str, shares: Shares, loc: Reals, scale: Reals) -> Reals:
    _refuse(_is_negative(scale), f"{name}: scale must not be negative", scale)
    # Halves cannot overflow where the sample does not.
    values = loc + scale * (standard := shares.own(name))
    return np.where(np.isinf(values), 2 * (loc / 2 + scale / 2 * standard), values)


def _rayleigh(shares: Shares, scale: Reals) -> Reals:
    _refuse(_is_negative(scale), "rayleigh: scale must not be negative", scale)
    return scale * shares.own("rayleigh")


def _lomax(shares: Shares, a: Reals, _: Reals) -> Reals:
    _refuse(a <= 0, "pareto: a must be positive", a)
    return _power(shares.own("lomax"), 1 / a, less_one=True)


def _power_function(shares: Shares, a: Reals) -> Reals:
    _refuse(a <= 0, "power: a must be positive", a)
    return np.where(np.isnan(a), a, _power(shares.own("power"), 1 / a))


def _triangular(shares: Shares, left: Reals, mode: Reals, right: Reals) -> Reals:
    """The messages begin as NumPy's do."""
    _refuse(left > mode, "left > mode: mode must be at least left", mode)
    _refuse(mode > right, "mode > right: mode must be at most right", mode)
    _refuse(left == right, "left == right: right must be above left", right)
    u, half = shares.own("power"), right / 2 - left / 2
    before, after = (mode / 2 - left / 2) / half, (right / 2 - mode / 2) / half
    ways = left / 2 + half * np.sqrt(u * before), right / 2 - half * np.sqrt((1 - u) * after)
    values: Reals = 2 * np.where(u < before, *ways)
    return values


def _log_of_gamma(draw: Draw, shape: Reals) -> Reals:
    """The logarithm of a gamma over its mean, which stays finite where the gamma underflows."""
    own = np.clip(shape, 1e-300, MOST_SHAPE - 1)
    usual = log(draw("gamma", own + 1, 1.0)) - log(own) - draw("exponential", 1.0) / own
    nearly_normal = draw("normal", 0.0, 1.0) / np.sqrt(shape) - 0.5 / shape
    return np.where(shape < MOST_SHAPE - 1, usual, nearly_normal)


def _f(shares: Shares, df1: Reals, df2: Reals) -> Reals:
    _refuse(df1 <= 0, "f: df1 must be positive", df1)
    _refuse(df2 <= 0, "f: df2 must be positive", df2)
    draw = shares.further(4)
    return exp(_log_of_gamma(draw, df1 / 2) - _log_of_gamma(draw, df2 / 2))


def _noncentral(draw: Draw, owner: str, df: Reals, noncentrality: Reals) -> Reals:
    """Past the engine's limits, a noncentral chi-square rounds to its mean."""
    _refuse(_is_negative(noncentrality), f"{owner}: nonc must not be negative", noncentrality)
    least, most = _limits("noncentral-chi-square")
    usual = draw("noncentral-chi-square", np.clip(df, least, most), np.minimum(noncentrality, most))
    return np.where(np.maximum(df, noncentrality) <= most, usual, df + noncentrality)


def _noncentral_chi_square(shares: Shares, df: Reals, noncentrality: Reals) -> Reals:
    _refuse(df <= 0, "noncentral-chi-square: df must be positive", df)
    return _noncentral(shares.further(4), "noncentral-chi-square", df, noncentrality)


def _noncentral_f(shares: Shares, df1: Reals, df2: Reals, noncentrality: Reals) -> Reals:
    _refuse(df1 <= 0, "noncentral-f: df1 must be positive", df1)
    _refuse(df2 <= 0, "noncentral-f: df2 must be positive", df2)
    draw, df1 = shares.further(6), np.clip(df1, 1e-300, 1e300)
    above = _noncentral(draw, "noncentral-f", df1, noncentrality)
    # Given that a chi-square is tiny, its logarithm is an exponential distance further down.
    of_tiny = log(1e-290) - draw("exponential", 2.0) / df1
    logs = np.where(above < 1e-290, of_tiny, log(above)) - log(df1)
    return exp(logs - _log_of_gamma(draw, df2 / 2))


def _wald(shares: Shares, mean: Reals, shape: Reals) -> Reals:
    """The law scales with both parameters, and has a limit as either outgrows the other."""
    _refuse(mean <= 0, "wald: mean must be positive", mean)
    _refuse(shape <= 0, "wald: shape must be positive", shape)
    unit, most = np.minimum(mean, shape), _limits("wald")[1]
    return unit * shares.further(2)("wald", *np.minimum([mean / unit, shape / unit], most))


def _von_mises(shares: Shares, mean: Reals, kappa: Reals) -> Reals:
    _refuse(_is_negative(kappa), "von-mises: kappa must not be negative", kappa)
    own = np.minimum(kappa, 1e300)
    narrowing = np.where(kappa == own, 1.0, np.sqrt(own / kappa))
    angles = np.fmod(mean, 2 * np.pi) + shares.further(2)("von-mises", 0.0, own) * narrowing
    wrapped: Reals = np.clip(angles - 2 * np.pi * np.round(angles / (2 * np.pi)), -np.pi, np.pi)
    return wrapped


def _zipf(_: Shares, a: Reals) -> Reals:
    _refuse(~(a > 1), "zipf: a must be above 1", a)
    return np.ones_like(a)


def _negative_binomial(shares: Shares, n: Reals, p: Reals) -> Reals:
    _refuse(~(n > 0), "negative-binomial: n must be positive", n)
    _refuse(~((p > 0) & (p <= 1)), "negative-binomial: p must be above 0 and at most 1", p)
    draw, n, odds = shares.further(4), np.minimum(n, 1e300), (1 - p) / p
    too_large = "n too large or p too small: for the counts to fit 64 bits, p must be larger"
    _refuse(odds * (n + 10 * np.sqrt(n)) > 9.2e18, too_large, p)
    means, most = exp(_log_of_gamma(draw, n) + log(n * odds)), _limits("poisson")[1]
    _refuse(means > 9.2e18, too_large, p)
    if (means > most).any():
        warn("negative_binomial: the last digits of counts above 1e15 are not random")
    large = np.round(means + np.sqrt(means) * draw("normal", 0.0, 1.0))
    return np.where(means > most, large, draw("poisson", np.minimum(means, most)))


SAMPLERS: dict[str, Callable[..., Reals]] = {
    "gamma": _gamma,
    "chi-square": _chi_square,
    "beta": _beta,
    "student-t": _student_t,
    "weibull": _weibull,
    "geometric": _geometric,
    "lognormal": functools.partial(_lognormal, "normal"),
    "lognormal-icdf": functools.partial(_lognormal, "normal-icdf"),
    "lognormal-ziggurat": functools.partial(_lognormal, "normal-ziggurat"),
    "f": _f,
    "noncentral-chi-square": _noncentral_chi_square,
    "noncentral-f": _noncentral_f,
    "wald": _wald,
    "von-mises": _von_mises,
    "zipf": _zipf,
    "negative-binomial": _negative_binomial,
    "rayleigh": _rayleigh,
    "lomax": _lomax,
    "power": _power_function,
    "triangular": _triangular,
    **{name: functools.partial(_located, name) for name in ("laplace", "logistic", "gumbel")},
}
