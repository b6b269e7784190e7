"""Parameters that NumPy takes and the engine's kernels do not."""

import mpmath
import numpy as np
import pytest
from leapstream import default_rng
from scipy import stats

pytestmark = pytest.mark.filterwarnings("error")
COUNT = 200_000


@pytest.fixture(autouse=True)
def no_numpy_generator(monkeypatch):
    monkeypatch.delattr(np.random, "default_rng")


def is_about(count, chance):
    return stats.binomtest(int(count), COUNT, float(chance)).pvalue > 1e-4


@pytest.mark.parametrize(
    ("method", "arguments", "to_usual", "law"),
    [
        ("standard_t", [np.inf], None, stats.norm()),
        ("standard_t", [0.05], None, stats.t(0.05)),
        ("gamma", [1e20], lambda x: (x - 1e20) / 1e10, stats.norm()),
        ("gamma", [2, 5e306], lambda x: x / 5e306, stats.gamma(2)),
        ("chisquare", [2e16], lambda x: (x - 2e16) / 2e8, stats.norm()),
        ("beta", [0.5, 1e200], lambda x: x * 1e200, stats.gamma(0.5)),
        ("beta", [1e18, 1e18], lambda x: (x - 0.5) * 8e18**0.5, stats.norm()),
        ("weibull", [1.5e12], lambda x: np.log(x) * 1.5e12, stats.gumbel_l()),
        ("laplace", [0, 1e307], lambda x: x / 1e307, stats.laplace()),
        ("logistic", [0, 1e-310], lambda x: x / 1e-310, stats.logistic()),
        ("gumbel", [-1e308, 1e307], lambda x: x / 1e307 + 10, stats.gumbel_r()),
        ("pareto", [0.03], lambda x: np.log1p(x) * 0.03, stats.expon()),
        ("rayleigh", [3e307], lambda x: x / 3e307, stats.rayleigh()),
        ("f", [3, np.inf], lambda x: 3 * x, stats.chi2(3)),
        ("f", [np.inf, 3], lambda x: 3 / x, stats.chi2(3)),
        ("f", [5, 0.05], lambda x: 1 / x, stats.f(0.05, 5)),
        ("f", [2e16, 1e200], lambda x: (x - 1) * 1e8, stats.norm()),
        ("noncentral_chisquare", [1e-200, 60], None, stats.ncx2(1e-9, 60)),
        ("noncentral_f", [3, np.inf, 2], lambda x: 3 * x, stats.ncx2(3, 2)),
        ("noncentral_f", [3, 0.08, 2], None, stats.ncf(3, 0.08, 2)),
        ("wald", [3e200, 2e200], lambda x: x / 2e200, stats.invgauss(1.5)),
        ("wald", [np.inf, 2], None, stats.levy(scale=2)),
        ("vonmises", [0, 1e306], lambda x: x * 1e153, stats.norm()),
        ("triangular", [-1e308, 0, 1e308], lambda x: x / 1e308, stats.triang(0.5, -1, 2)),
    ],
)
def test_samples_have_their_law_or_its_limit(method, arguments, to_usual, law):
    samples = getattr(default_rng(1), method)(*arguments, size=COUNT)
    assert stats.kstest(to_usual(samples) if to_usual else samples, law.cdf).pvalue > 1e-4
    single = default_rng(1)
    assert [getattr(single, method)(*arguments) for _ in range(5)] == samples[:5].tolist()


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@np.errstate(over="ignore")
def test_a_sample_is_infinite_only_where_it_lies_beyond_its_type(dtype):
    most = mpmath.mpf(float(np.finfo(dtype).max))
    beyond = mpmath.betainc(0.005, 0.5, 0, 0.01 / (0.01 + most**2), regularized=True)
    samples = default_rng(1).standard_t(0.01, COUNT, dtype)
    assert is_about(np.isinf(samples).sum(), beyond) and is_about((samples > 0).sum(), 0.5)
    samples = default_rng(1).weibull(0.001, COUNT, dtype)
    assert is_about(np.isinf(samples).sum(), mpmath.exp(-(most**0.001)))


def test_degenerate_parameters_give_what_numpy_gives():
    rng = default_rng(1)
    assert rng.laplace([3, np.inf], 0).tolist() == [3, np.inf] and rng.rayleigh(0) == 0
    assert rng.power([1e-40, np.inf]).tolist() == [0, 1] and rng.pareto(np.inf) == 0
    nans = rng.gumbel(np.nan), rng.power(np.nan), rng.pareto(np.nan), rng.triangular(0, np.nan, 1)
    assert np.isnan(nans).all()


def test_tiny_and_huge_shapes_keep_their_means():
    rng = default_rng(1)
    assert is_about(rng.beta(1e-200, 3e-200, COUNT).sum(), 0.25)
    assert rng.beta([np.inf, 1], [1, np.inf]).tolist() == [1, 0]
    rows = rng.dirichlet([1e-200, 3e-200, 0], COUNT)
    assert is_about(rows[:, 0].sum(), 0.25) and np.all(rows[:, 0] + rows[:, 1] == 1)
    rows = rng.dirichlet([1e18, 1e18, 2], COUNT)
    assert stats.kstest((rows[:, 0] - 0.5) * 8e18**0.5, stats.norm.cdf).pvalue > 1e-4
    assert stats.kstest(rows[:, 2] * 2e18, stats.gamma(2).cdf).pvalue > 1e-4


def test_what_would_be_wrong_is_refused_and_what_is_coarse_says_so():
    rng = default_rng(1)
    for call in (
        lambda: rng.geometric(1e-19),
        lambda: rng.dirichlet([np.inf, 1]),
        lambda: rng.multinomial(2.7, [0.5, 0.5]),
        lambda: rng.multinomial([2, 2.7], [0.5, 0.5]),
        lambda: rng.multinomial(2, [[0.5, 0.5, 0], [0.6, 0.6, 0]]),
    ):
        with pytest.raises(ValueError):
            call()
    with pytest.raises(UserWarning, match="not a Sequence"):
        rng.shuffle({0: "a", 1: "b"})
    assert rng.random() == default_rng(1).random()
    with pytest.warns(RuntimeWarning, match="last digits"):
        assert stats.kstest(rng.geometric(1e-16, COUNT) * 1e-16, stats.expon.cdf).pvalue > 1e-4


def test_float32_chances_are_taken_at_their_own_precision():
    rng = default_rng(1)
    assert not rng.multinomial(10**10, np.float32([0.7, 0.1, 0.2, 0]), 99)[:, -1].any()
    for categories in (3, 1000):
        powers = np.exp(rng.normal(0, 9, (300, categories), np.float32))
        chances = powers / powers.sum(axis=1, keepdims=True)
        assert np.allclose(rng.multinomial(10**12, chances) / 1e12, chances, atol=1e-5)
    assert rng.multinomial(10**9, np.float32([0.5, 0.499, 0]))[-1] == pytest.approx(1e6, rel=0.01)


@pytest.mark.parametrize("scales", [[1e-5, 1e-5], [1, 1], [1e-9, 1e9]])
def test_a_bad_covariance_is_bad_at_every_scale(scales):
    rng, cov = default_rng(1), np.array([[1, 2], [2, 1]]) * np.outer(scales, scales)
    with pytest.raises(ValueError, match="positive-semidefinite"):
        rng.multivariate_normal([0, 0], cov, check_valid="raise")
    with pytest.raises(RuntimeWarning, match="positive-semidefinite"):
        rng.multivariate_normal([0, 0], cov)
    assert rng.random() == default_rng(1).random()
    rows = rng.multivariate_normal([0, 0], cov, COUNT, check_valid="ignore")
    assert np.allclose(rows.std(axis=0) / scales, 1, rtol=0.01)


@pytest.mark.parametrize("seed", range(5))
def test_a_rounded_singular_covariance_is_factored_by_the_engine(seed, monkeypatch):
    monkeypatch.delattr(np.linalg, "svd")
    rng, zeros, scales = default_rng(seed), np.zeros(12), np.logspace(-4, 4, 12)
    a = rng.standard_normal((12, 3))
    singles = (a * scales[:, None]).astype(np.float32)
    rows = rng.multivariate_normal(zeros, singles @ singles.T, COUNT, check_valid="raise")
    sds = np.linalg.norm(a, axis=1)
    assert np.allclose(np.cov((rows / scales / sds).T), a @ a.T / np.outer(sds, sds), atol=0.02)
    with pytest.warns(RuntimeWarning, match="positive-semidefinite"):
        rows = rng.multivariate_normal(zeros, np.round(a @ a.T, 6), COUNT)
    assert np.allclose(np.cov((rows / sds).T), a @ a.T / np.outer(sds, sds), atol=0.02)
    rng.multivariate_normal(zeros, np.round(a @ a.T, 6), tol=1e-3)


def test_a_posterior_is_taken_and_coarse_correlations_stay_near():
    rng, times = default_rng(1), np.linspace(0, 1, 50)
    prior = np.exp(-((times[:, None] - times) ** 2) / 0.05)
    posterior = prior - prior[:, ::10] @ np.linalg.solve(prior[::10, ::10], prior[::10])
    posterior[0, 0] = -1e-16
    rows = rng.multivariate_normal(0 * times, posterior, 20_000, check_valid="raise")
    assert np.allclose(np.cov(rows.T), posterior, atol=0.05 * posterior.max())
    coarse = np.corrcoef(rng.standard_normal((200, 100))).round(2)
    rows = rng.multivariate_normal(np.zeros(200), coarse, 50_000, check_valid="ignore")
    assert np.allclose(np.cov(rows.T), coarse, atol=0.05)


def test_the_ends_of_the_rarer_laws_are_numpys():
    rng, nan = default_rng(1), np.nan
    for method, usual in [
        ("f", [2, 3]),
        ("noncentral_chisquare", [2, 3]),
        ("noncentral_f", [2, 3, 4]),
        ("wald", [2, 3]),
        ("vonmises", [2, 3]),
    ]:
        for place in range(len(usual)):
            mixed = [[nan, own] if index == place else own for index, own in enumerate(usual)]
            assert np.isnan(getattr(rng, method)(*mixed)).tolist() == [True, False]
    assert rng.zipf([1e4, np.inf]).tolist() == [1, 1] and rng.negative_binomial(1e200, 1) == 0
    assert rng.vonmises(7, np.inf) == pytest.approx(7 - 2 * np.pi)
    assert rng.noncentral_chisquare(1, 1e200) == 1e200 and rng.wald(2, np.inf) == 2
    for method, *bad in [
        ("zipf", 1),
        ("zipf", nan),
        ("logseries", 1),
        ("negative_binomial", 1, 0),
        ("negative_binomial", 2**62, 0.1),
        ("f", 0, 1),
        ("wald", 1, 0),
        ("vonmises", 0, -1),
        ("hypergeometric", 1, 1, 3),
    ]:
        with pytest.raises(ValueError):
            getattr(rng, method)(*bad)
    with pytest.warns(RuntimeWarning, match="last digits"):
        counts = rng.negative_binomial(3, 1e-16, COUNT)
    assert stats.kstest(counts * 1e-16, stats.gamma(3).cdf).pvalue > 1e-4
    # Both gammas underflow here, and their ratio need not.
    logs = np.log(np.clip(rng.f(0.002, 0.002, COUNT), 1e-300, 1e300)) / 1000
    assert is_about((np.abs(logs) < 0.5).sum(), 1 - np.exp(-0.5))
