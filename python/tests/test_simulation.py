"""Estimates, the bridge, and the functions of arrays."""

import re
from pathlib import Path

import leapstream
import mpmath
import numpy as np
import pytest
from leapstream import default_rng, estimate
from scipy import special

pytestmark = pytest.mark.filterwarnings("error")


def test_an_estimate_is_the_mean_over_the_streams_next_points():
    rng, same = default_rng(1), default_rng(1)
    found = estimate(lambda x: (x[:, 0] * x[:, 2], x[:, 0] > 1), 3, 50_001, rng, "gamma:shape=2")
    points = same.gamma(2, size=(50_001, 3))
    values = np.array([points[:, 0] * points[:, 2], points[:, 0] > 1])
    assert found.count == 50_001 and np.allclose(found.mean, values.mean(axis=1), 1e-13)
    assert np.allclose(found.covariance_of_means, np.cov(values) / 50_001, 1e-11, 0)
    assert np.allclose(found.standard_error**2 * 50_001, found.variance)
    assert rng.random() == same.random()
    assert isinstance(estimate(lambda x: x[:, 0], 1, 10, rng).mean, float)


def test_a_target_error_stops_the_run_or_warns(capsys):
    found = estimate(
        lambda z: abs(z[:, 0]), 1, 10**12, 1, "normal", target_error=1e-3, progress=True
    )
    assert found.standard_error <= 1e-3 and found.count < 500_000
    assert abs(found.mean - (2 / np.pi) ** 0.5) < 4e-3
    assert f"{found.count:,} of 1,000,000,000,000 points\n" in capsys.readouterr().err
    with pytest.warns(RuntimeWarning, match="ran out"):
        estimate(lambda x: x[:, 0], 1, 1000, 1, target_error=1e-6)


def test_scramblings_give_quasi_random_points_an_error():
    rng = default_rng(1, "sobol:dim=2")
    found = estimate(lambda z: (z**2).sum(axis=1), 2, 4096, rng, "normal", scramblings=8)
    assert found.count == 8 * 4096 and abs(found.mean - 2) < 5 * found.standard_error < 0.005


def test_a_failure_reaches_the_caller_and_moves_nothing():
    rng, calls = default_rng(1), []

    def fails_later(x):
        calls.append(len(x))
        return x[:, 0] if len(calls) < 3 else 1 / 0

    def cancel(done, total):
        raise KeyboardInterrupt

    with pytest.raises(ZeroDivisionError):
        estimate(fails_later, 1, 10**9, rng)
    assert len(calls) == 3
    with pytest.raises(KeyboardInterrupt):
        estimate(lambda x: x, 1, 10**12, rng, progress=cancel)
    for function in (lambda x: x.sum(), lambda x: x.T, lambda x: x[0]):
        with pytest.raises(ValueError, match="a value or a row for each"):
            estimate(function, 2, 100, rng)
    assert rng.random() == default_rng(1).random()


def test_a_function_that_draws_gets_numbers_of_its_own():
    rng = default_rng(1)
    assert not estimate(lambda x: np.isin(x[:, 0], rng.random(len(x))), 1, 1000, rng).mean


def test_the_bridge_has_the_covariance_of_brownian_motion():
    times = np.array([0.1, 0.5, 0.6, 2.0, 3.0])
    factor = leapstream.brownian_bridge(np.eye(5), times)
    assert np.allclose(factor.T @ factor, np.minimum.outer(times, times))
    assert np.allclose(factor[0], times / 3**0.5)
    for normals, bad in [(np.eye(4), times), (np.eye(5), times - 0.1)]:
        with pytest.raises(ValueError, match="time"):
            leapstream.brownian_bridge(normals, bad)


def ulps(found, exact):
    return max(
        abs(mpmath.mpf(x) - y) / np.spacing(abs(x)) for x, y in zip(found, exact, strict=True)
    )


@mpmath.workdps(40)
def test_functions_are_as_accurate_as_they_say():
    rng = np.random.default_rng(1)
    powers = np.concatenate([rng.uniform(-744, 709, 2000), rng.normal(size=2000) ** 3 / 9])
    assert ulps(leapstream.exp(powers), map(mpmath.exp, powers)) < 2
    assert ulps(leapstream.log(np.exp(powers)), map(mpmath.log, np.exp(powers))) < 2
    chances = np.concatenate(
        [np.exp(-np.abs(powers[::9])), 2.0 ** -rng.uniform(40, 70, 99), [5e-324]]
    )
    found = leapstream.normal_quantile(chances)
    # One step of Newton's method from there is exact to far more digits.
    exact = [z - (mpmath.ncdf(z) - p) / mpmath.npdf(z) for z, p in zip(found, chances, strict=True)]
    assert ulps(found, exact) < 5


def test_functions_treat_special_values_as_numpy_does():
    values = np.array([0.0, -0.0, 1.0, -1.0, np.inf, -np.inf, np.nan, 800, -800])
    pairs = (
        (leapstream.exp, np.exp),
        (leapstream.log, np.log),
        (leapstream.normal_quantile, special.ndtri),
    )
    for ours, theirs in pairs:
        with np.errstate(all="ignore"):
            expected = theirs(values)
        assert np.allclose(ours(values), expected, 1e-15, 0, equal_nan=True)
        assert ours(np.float32([[0.5]]).T).dtype == np.float32 and isinstance(ours(0.5), float)
    table = np.arange(1.0, 7).reshape(2, 3)
    assert np.array_equal(leapstream.log(table.T), leapstream.log(table).T)
    assert not np.signbit(leapstream.log(1))


def test_the_manuals_programs_run():
    page = (Path(__file__).parents[2] / "docs/python-simulation.md").read_text()
    blocks, scope = re.findall(r"```python\n(.*?)```", page, re.S), {}
    exec("".join(blocks), scope)
    assert scope["report"].passed
    # Black and Scholes's price.
    assert abs(scope["result"].mean[0] - 100 * (2 * special.ndtr(0.1) - 1)) < 5e-3
