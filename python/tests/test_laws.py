"""The rarer laws against SciPy's, in each regime and at the ends of their ranges."""

import pickle

import leapstream
import leapstream.dask
import mpmath
import numpy as np
import pytest
from leapstream import Tabulated, default_rng
from scipy import special, stats

pytestmark = pytest.mark.filterwarnings("error:.*(leapstream|NumPy's|digits)")
COUNT = 200_000
CHANCES = [1e-4, 1e-3, 0.01, 0.05, *np.arange(1, 10) / 10, 0.95, 0.99, 0.999, 0.9999]


def fits(samples, cdf):
    """A chi-square test on cells that reach far into both tails. It serves counts too."""
    edges = np.unique(np.quantile(samples[: COUNT // 2], CHANCES, method="lower"))
    rest = np.sort(samples[COUNT // 2 :])
    found = np.diff([0, *rest.searchsorted(edges, "right"), rest.size])
    expected = np.diff([0, *(float(cdf(edge)) for edge in edges), 1]) * rest.size
    statistic = ((found - expected) ** 2 / np.maximum(expected, 1)).sum()
    return stats.chi2.sf(statistic, edges.size) > 1e-5


def normal(mean, sd):
    return stats.norm(mean, sd).cdf


def wrapped(mean, kappa):
    law = stats.vonmises(kappa)
    return lambda x: law.cdf(x - mean) - law.cdf(-np.pi - mean)


def f_by_its_nearer_tail(df1, df2):
    """Before SciPy 1.17, the distribution function rounds to 1 long before the law ends."""
    law = stats.f(df1, df2)
    return lambda x: law.cdf(x) if x < 1 else 1 - law.sf(x)


def zipf(a):
    """With mpmath's Hurwitz zeta, since SciPy's law does not end at 2**63."""

    @mpmath.workdps(40)
    def cdf(k):
        whole = mpmath.zeta(a)
        return (whole - mpmath.zeta(a, int(k) + 1)) / (whole - mpmath.zeta(a, 2**63))

    return cdf


def log_series(p):
    """SciPy would sum every term. Far out the rest of the sum is an exponential integral."""
    near, rate = stats.logser(p).cdf, -np.log(p)
    return lambda k: near(k) if k < 1e4 else 1 + special.exp1(rate * (k + 0.5)) / np.log1p(-p)


LAWS = [
    ("f", (0.1, 0.12), f_by_its_nearer_tail(0.1, 0.12)),
    ("f", (2, 1), stats.f(2, 1).cdf),
    ("f", (40, 3000), stats.f(40, 3000).cdf),
    ("f", (5, 1e100), stats.chi2(5, scale=1 / 5).cdf),
    ("f", (1e100, 5), stats.invgamma(2.5, scale=2.5).cdf),
    ("f", (4e16, 4e16), normal(1, 1e-8)),
    ("f", (2e-100, 3), lambda x: 1.0 if x == 0 else np.nan),
    ("noncentral_chisquare", (2e-100, 3), stats.ncx2(1e-12, 3).cdf),
    ("noncentral_chisquare", (0.3, 0), stats.chi2(0.3).cdf),
    ("noncentral_chisquare", (1, 1e-9), stats.chi2(1).cdf),
    ("noncentral_chisquare", (2.99, 40), stats.ncx2(2.99, 40).cdf),
    ("noncentral_chisquare", (3, 0.5), stats.ncx2(3, 0.5).cdf),
    ("noncentral_chisquare", (0.5, 1e20), normal(1e20, 2e10)),
    ("noncentral_chisquare", (2e20, 0), normal(2e20, 2e10)),
    ("noncentral_f", (0.2, 0.3, 1), stats.ncf(0.2, 0.3, 1).cdf),
    ("noncentral_f", (30, 1.9, 4), stats.ncf(30, 1.9, 4).cdf),
    ("noncentral_f", (3, 2, 9), stats.ncf(3, 2, 9).cdf),
    ("noncentral_f", (1, 1e100, 3), stats.ncx2(1, 3).cdf),
    ("noncentral_f", (1e100, 4, 1e100), stats.invgamma(2, scale=4).cdf),
    ("wald", (1e8, 2.25), stats.invgauss(1e8 / 2.25, scale=2.25).cdf),
    ("wald", (1e-100, 1e-98), stats.invgauss(0.01, scale=1e-98).cdf),
    ("wald", (1e100, 1e-100), stats.levy(scale=1e-100).cdf),
    ("wald", (1e80, 1e100), normal(1e80, 1e70)),
    ("vonmises", (1, 0), stats.uniform(-np.pi, 2 * np.pi).cdf),
    ("vonmises", (-7, 1e-9), wrapped(-7, 1e-9)),
    ("vonmises", (np.pi, 2.5), wrapped(np.pi, 2.5)),
    ("vonmises", (3.2, 40), wrapped(3.2, 40)),
    ("vonmises", (1e15, 1e15), normal(np.arctan2(np.sin(1e15), np.cos(1e15)), 1e15**-0.5)),
    ("vonmises", (0, 1e300), normal(0, 1e-150)),
    ("negative_binomial", (0.02, 0.001), stats.nbinom(0.02, 0.001).cdf),
    ("negative_binomial", (10, 0.5), stats.nbinom(10, 0.5).cdf),
    ("negative_binomial", (3, 1e-13), stats.nbinom(3, 1e-13).cdf),
    ("negative_binomial", (1e21, 1 - 2**-53), stats.poisson(1e21 * 2**-53).cdf),
    ("negative_binomial", (1e-100, 0.5), lambda k: 1.0 if k == 0 else np.nan),
    ("negative_binomial", (1e100, 1), lambda k: 1.0 if k == 0 else np.nan),
    ("hypergeometric", (19, 19, 19), stats.hypergeom(38, 19, 19).cdf),
    ("hypergeometric", (20, 20, 20), stats.hypergeom(40, 20, 20).cdf),
    ("hypergeometric", (900, 40, 700), stats.hypergeom(940, 900, 700).cdf),
    ("hypergeometric", (300, 900, 1100), stats.hypergeom(1200, 300, 1100).cdf),
    ("hypergeometric", (10**15, 10**15, 30), stats.binom(30, 0.5).cdf),
    ("hypergeometric", (3 * 10**7, 10**15, 10**8), stats.poisson(3).cdf),
    ("hypergeometric", (10**15, 10**15, 10**15), normal(5e14, 1.25e14**0.5)),
    ("hypergeometric", (7, 0, 7), lambda k: 1.0 if k == 7 else np.nan),
    ("zipf", (1 + 2**-52,), zipf(1 + 2**-52)),
    ("zipf", (1.2,), zipf(1.2)),
    ("zipf", (2.5,), lambda k: 1 - special.zeta(2.5, k + 1) / special.zeta(2.5)),
    ("zipf", (1000,), stats.zipf(1000).cdf),
    ("logseries", (0,), lambda k: 1.0 if k == 1 else np.nan),
    ("logseries", (0.01,), stats.logser(0.01).cdf),
    ("logseries", (0.999,), stats.logser(0.999).cdf),
    ("logseries", (1 - 2**-53,), log_series(1 - 2**-53)),
]


@pytest.mark.parametrize(("method", "arguments", "cdf"), LAWS, ids=[str(row[:2]) for row in LAWS])
def test_samples_fit_scipys_law(method, arguments, cdf):
    samples = getattr(default_rng(1), method)(*arguments, size=COUNT)
    if method == "noncentral_chisquare":
        samples = np.maximum(samples, 1e-30)  # SciPy's law has no mass at 0 itself.
    assert fits(samples, cdf)
    arrays = [np.full(99, argument) for argument in arguments]
    assert np.array_equal(
        getattr(default_rng(1), method)(*arrays),
        getattr(default_rng(1), method)(*arguments, size=99),
    )


def test_the_fit_can_fail():
    assert not fits(default_rng(1).f(3, 7, COUNT), stats.f(3, 7.7).cdf)
    assert not fits(default_rng(1).zipf(1.25, COUNT), zipf(1.24))


def test_multivariate_hypergeometric_rows_have_scipys_chances():
    colors, rng = [3, 0, 5, 4], default_rng(1)
    rows, counts = np.unique(
        rng.multivariate_hypergeometric(colors, 6, COUNT), axis=0, return_counts=True
    )
    expected = stats.multivariate_hypergeom(colors, 6).pmf(rows) * COUNT
    assert stats.chisquare(counts, expected).pvalue > 1e-4
    large = rng.multivariate_hypergeometric([900, 50, 2000], 1500, COUNT, method="count")
    assert fits(large[:, 1], stats.hypergeom(2950, 50, 1500).cdf) and (large.sum(1) == 1500).all()
    assert rng.multivariate_hypergeometric([], 0, 3).shape == (3, 0)
    with pytest.raises(ValueError, match="nsample must be at most the 12 items"):
        rng.multivariate_hypergeometric(colors, 13)


DATA = np.random.default_rng(1).lognormal(size=999).round(2)
WEIGHTS, EDGES = np.histogram(DATA, 30)


@pytest.mark.parametrize(
    ("law", "quantile"),
    [
        (Tabulated(DATA), lambda u: np.quantile(DATA, u)),
        (
            Tabulated(weights=WEIGHTS, edges=EDGES),
            stats.rv_histogram((WEIGHTS, EDGES), density=False).ppf,
        ),
        (
            Tabulated(values=[-1, 0, 5], cdf=[0, 0.9, 1]),
            lambda u: np.interp(u, [0, 0.9, 1], [-1, 0, 5]),
        ),
    ],
)
def test_a_tabulated_sample_is_the_quantile_of_a_uniform(law, quantile):
    for generator in ["philox4x32", "sobol:dim=1"]:
        samples = default_rng(1, generator).tabulated(law, 5000)
        assert np.allclose(samples, quantile(default_rng(1, generator).random(5000)), 1e-10, 1e-12)
    lazy = leapstream.dask.default_rng(1, generator).tabulated(law, 5000, chunks=700)
    assert np.array_equal(pickle.loads(pickle.dumps(lazy)).compute(), samples)
    assert default_rng(1, generator).tabulated(law) == samples[0]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"data": [1, np.nan]}, "data 1 must be finite"),
        ({"data": [1]}, "from 2 to"),
        ({"data": [[1, 2]]}, "1-dimensional"),
        ({"values": [1, 2], "cdf": [0.5, 1]}, "from 0 to 1"),
        ({"values": [2, 1], "cdf": [0, 1]}, "values 1 must not be below"),
        ({"edges": [1, 2], "weights": [1, 1]}, "each of the 1 bins"),
        ({"edges": [1, 2]}, "give either"),
    ],
)
def test_a_bad_table_is_refused(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        Tabulated(**given)


def test_the_ziggurat_is_used_only_when_named():
    for method, name in [
        ("standard_normal", "normal"),
        ("normal", "normal"),
        ("lognormal", "lognormal"),
        ("exponential", "exponential"),
        ("standard_exponential", "exponential"),
    ]:
        expected = np.empty(99)
        leapstream._native.fill(default_rng(1)._stream, f"{name}-ziggurat", expected)
        for rng in (default_rng(1), leapstream.dask.default_rng(1)):
            assert (np.asarray(getattr(rng, method)(size=99, method="ziggurat")) == expected).all()
        assert not np.array_equal(getattr(default_rng(1), method)(size=99), expected)
    scaled = default_rng(1).exponential([2.0, np.inf], method="ziggurat")
    assert scaled.tolist() == [2 * expected[0], np.inf]
    assert default_rng(1).standard_exponential(method="zig") == default_rng(1).exponential()
    with pytest.raises(ValueError, match="method must be"):
        default_rng(1).normal(method="polar")
