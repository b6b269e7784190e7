"""Quasi-random points: SciPy's engines, and the laws that come by inversion."""

import pickle

import leapstream
import leapstream.dask
import numpy as np
import pytest
from leapstream import _inversion, default_rng
from leapstream._families import FAMILIES
from leapstream.qmc import Halton, Sobol
from scipy import integrate, stats
from scipy.stats import qmc

TAILS = 2.0 ** -np.arange(2, 33, 0.5)
UNIFORMS = np.concatenate([TAILS, 1 - TAILS, [0.5], np.random.default_rng(1).random(20_000)])


def quantiles(name, *parameters, uniforms=UNIFORMS):
    family = FAMILIES[name]
    columns = [np.atleast_1d(own) for own in parameters]
    return _inversion.samples(family, columns, uniforms, family.dtype(None))


@pytest.mark.parametrize("shape", [1e-5, 0.01, 0.3, 1.0, 1.7, 30.0, 9999.0, 10_001.0, 1e6])
def test_gamma_quantiles_are_scipys(shape):
    # For large shapes, SciPy's own lower tail is off by more than this.
    uniforms = UNIFORMS[(1e-4 if shape > 1e5 else 0) < UNIFORMS]
    expected = stats.gamma(shape, scale=2).ppf(uniforms)
    found = quantiles("gamma", shape, 2.0, uniforms=uniforms)
    assert np.allclose(found, expected, 1e-10 / min(shape * 100, 1), 1e-300)


@pytest.mark.parametrize("df", [0.2, 1.0, 2.5, 30.0, 9999.0, 10_001.0, np.inf])
def test_students_quantiles_are_scipys(df):
    assert np.allclose(quantiles("student-t", df), stats.t(df).ppf(UNIFORMS), 1e-9, 1e-11)


@pytest.mark.parametrize(
    ("name", "parameters"),
    [("poisson", [mean]) for mean in [3.0, 10.0, 12.7, 100.0, 1234.5, 1e5]]
    + [
        ("binomial", own)
        for own in [(20, 0.5), (41, 0.7), (1000, 0.99), (10**5, 0.3), (10**12, 2e-11)]
    ],
)
def test_a_count_is_the_one_whose_chances_hold_the_uniform(name, parameters):
    law = (stats.poisson if name == "poisson" else stats.binom)(*parameters)
    # Uniforms just beside each step are the hardest.
    steps = law.cdf(np.unique(law.ppf(UNIFORMS))) + np.array([[-1e-11], [1e-11]])
    uniforms = np.concatenate([UNIFORMS, steps[(steps > 0) & (steps < 1)]])
    counts = quantiles(name, *parameters, uniforms=uniforms)
    assert (law.cdf(counts - 1) <= uniforms + 1e-13).all()
    assert (uniforms < law.cdf(counts) + 1e-13).all()


def test_elements_of_every_regime_take_one_coordinate_each():
    means, points = np.array([0.5, 30, 1e15]), leapstream.sobol(3, 256, 1)
    counts = default_rng(1, "sobol:dim=3").poisson(means, (256, 3))
    assert np.array_equal(counts[:, :2], stats.poisson(means[:2]).ppf(points[:, :2]))
    assert np.allclose(counts[:, 2] - 1e15, stats.norm.ppf(points[:, 2]) * 1e15**0.5, 0, 3)
    mixed = default_rng(1, "sobol:dim=2").binomial([5, 500], 0.7, (256, 2))
    assert np.array_equal(
        mixed[:, 0], default_rng(1, "sobol:dim=2").binomial(5, 0.7, (256, 2))[:, 0]
    )
    assert np.isfinite(default_rng(None, "sobol:dim=1").standard_t(3, 4)).all()
    rng = default_rng(1, "sobol:dim=1")
    for call in (lambda: rng.gamma(-1), lambda: rng.poisson(1e12, 2, np.int32)):
        with pytest.raises(ValueError):
            call()
    assert rng.random() == default_rng(1, "sobol:dim=1").random()


@pytest.mark.parametrize(("ours", "scipys"), [(Sobol, qmc.Sobol), (Halton, qmc.Halton)])
def test_engines_behave_as_scipys(ours, scipys):
    plain = ours(5, scramble=False).fast_forward(64)
    assert np.allclose(plain.random(64), scipys(5, scramble=False).random(128)[64:], 0, 1e-15)
    for seed in (7, None, np.random.default_rng(1), default_rng(1)):
        engine = ours(3, rng=seed)
        first, copy = engine.random(16), pickle.loads(pickle.dumps(engine))
        assert isinstance(engine, qmc.QMCEngine) and engine.num_generated == 16
        assert np.array_equal(copy.random(16), engine.random(16))
        assert np.array_equal(engine.reset().random(16), first)
        assert not np.array_equal(ours(3, seed=8).random(16), first)
    normals = qmc.MultivariateNormalQMC([0, 0], engine=ours(2, rng=1)).random(1024)
    assert np.abs(normals.mean(axis=0)).max() < 0.01
    result = integrate.qmc_quad(lambda x: x[0] * x[1], [0, 0], [1, 1], qrng=ours(2, rng=1))
    assert 0 < result.standard_error < 1e-3 and abs(result.integral - 0.25) < 1e-3


def test_sobol_keeps_to_powers_of_two():
    engine = Sobol(3, rng=1)
    assert np.array_equal(engine.random_base2(4), leapstream.sobol(3, 16, 1))
    with pytest.raises(ValueError, match="powers of two"):
        engine.random_base2(3)
