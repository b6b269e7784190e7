import copy
import multiprocessing
import os
import pickle
import random
import signal
import subprocess
import threading
from pathlib import Path

import leapstream
import leapstream.dask
import numpy as np
import pytest
from leapstream import default_rng
from scipy import stats
from scipy.stats import qmc

REPOSITORY = Path(__file__).parents[2]

# Each method, its arguments, the command line's name for it, and SciPy's law.
METHODS = [
    ("random", (), "uniform", stats.uniform()),
    ("uniform", (-1, 3), "uniform:low=-1,high=3", stats.uniform(-1, 4)),
    ("standard_normal", (), "normal", stats.norm()),
    ("normal", (2, 0.5), "normal:mean=2,sd=0.5", stats.norm(2, 0.5)),
    ("exponential", (3,), "exponential:scale=3", stats.expon(scale=3)),
    ("lognormal", (1, 2), "lognormal:mean=1,sigma=2", stats.lognorm(2, scale=np.e)),
    ("gamma", (0.5, 2), "gamma:shape=0.5,scale=2", stats.gamma(0.5, scale=2)),
    ("beta", (2, 5), "beta:a=2,b=5", stats.beta(2, 5)),
    ("standard_gamma", (3,), "gamma:shape=3", stats.gamma(3)),
    ("chisquare", (3,), "chi-square:df=3", stats.chi2(3)),
    ("standard_t", (2.5,), "student-t:df=2.5", stats.t(2.5)),
    ("weibull", (0.7,), "weibull:shape=0.7", stats.weibull_min(0.7)),
    ("laplace", (2, 3), "laplace:location=2,scale=3", stats.laplace(2, 3)),
    ("logistic", (2, 3), "logistic:location=2,scale=3", stats.logistic(2, 3)),
    ("gumbel", (2, 3), "gumbel:location=2,scale=3", stats.gumbel_r(2, 3)),
    ("standard_cauchy", (), "cauchy", stats.cauchy()),
    ("pareto", (2.5,), "lomax:shape=2.5", stats.lomax(2.5)),
    ("power", (0.7,), "power:shape=0.7", stats.powerlaw(0.7)),
    ("rayleigh", (3,), "rayleigh:scale=3", stats.rayleigh(scale=3)),
    ("triangular", (1, 2, 5), "triangular:low=1,mode=2,high=5", stats.triang(0.25, 1, 4)),
    ("f", (3, 7), "f:df1=3,df2=7", stats.f(3, 7)),
    (
        "noncentral_chisquare",
        (2, 5),
        "noncentral-chi-square:df=2,noncentrality=5",
        stats.ncx2(2, 5),
    ),
    ("noncentral_f", (4, 9, 2), "noncentral-f:df1=4,df2=9,noncentrality=2", stats.ncf(4, 9, 2)),
    ("wald", (3, 2), "wald:mean=3,shape=2", stats.invgauss(1.5, scale=2)),
    ("vonmises", (0, 2), "von-mises:kappa=2", stats.vonmises(2)),
    (
        "truncated_normal",
        (1, 2, 0, 5),
        "truncated-normal:mean=1,sd=2,low=0,high=5",
        stats.truncnorm(-0.5, 2, 1, 2),
    ),
    ("negative_binomial", (2.5, 0.2), "negative-binomial:n=2.5,p=0.2", stats.nbinom(2.5, 0.2)),
    (
        "hypergeometric",
        (30, 50, 40),
        "hypergeometric:good=30,bad=50,draws=40",
        stats.hypergeom(80, 30, 40),
    ),
    ("zipf", (4,), "zipf:exponent=4", stats.zipf(4)),
    ("logseries", (0.8,), "log-series:p=0.8", stats.logser(0.8)),
    ("geometric", (0.1,), "geometric:p=0.1", stats.geom(0.1)),
    ("poisson", (30,), "poisson:lambda=30", stats.poisson(30)),
    ("binomial", (100, 0.7), "binomial:n=100,p=0.7", stats.binom(100, 0.7)),
    ("integers", (-3, 10), "int:low=-3,high=10", stats.randint(-3, 10)),
]


BY_INVERSION = "lognormal laplace logistic gumbel standard_cauchy pareto power rayleigh triangular"
BY_INVERSION += " gamma standard_gamma chisquare standard_t poisson binomial"


@pytest.mark.parametrize("name", BY_INVERSION.split())
def test_quasi_random_points_give_scipys_quantiles(name):
    _, arguments, _, law = next(row for row in METHODS if row[0] == name)
    points = leapstream.sobol(3, 1024, seed=1)
    expected = law.ppf(points)
    if name == "standard_t":
        # Before SciPy 1.17 this quantile has too few digits. One step of Newton's gives the rest.
        expected -= (law.cdf(expected) - points) / law.pdf(expected)
    for given in (arguments, [np.full(3, argument) for argument in arguments]):
        samples = getattr(default_rng(1, "sobol:dim=3"), name)(*given, size=(1024, 3))
        assert np.allclose(samples, expected, rtol=1e-11, atol=1e-13)
    lazy = getattr(leapstream.dask.default_rng(1, "sobol:dim=3"), name)
    assert np.array_equal(lazy(*arguments, size=(1024, 3), chunks=(100, 2)).compute(), samples)


def test_pareto_keeps_its_digits_near_zero():
    exponentials = default_rng(1).standard_exponential(999)
    for shape in (1e12, 1e40):
        found = default_rng(1).pareto(shape, 999)
        assert np.allclose(found, np.expm1(exponentials / shape), rtol=1e-14, atol=0)


@pytest.mark.parametrize("seed", [0, 43, 2**32 - 1])
def test_uniforms_equal_numpy_and_cpython(seed):
    n = 3_000_001
    assert np.array_equal(
        default_rng(seed, generator="pcg64").random(n), np.random.default_rng(seed).random(n)
    )
    assert np.array_equal(
        default_rng(seed, generator="mt19937").random(n),
        np.random.RandomState(seed).random_sample(n),
    )
    assert default_rng(seed, generator="mt19937-python").random() == random.Random(seed).random()


def test_pcg64_equals_numpy_in_the_other_stated_calls():
    seed = 2**127 + 5

    def both():
        return default_rng(seed, "pcg64"), np.random.default_rng(seed)

    ours, theirs = both()
    assert np.array_equal(ours.random(1001, np.float32), theirs.random(1001, np.float32))
    ours, theirs = both()
    assert np.array_equal(ours.uniform(-2, 7, 1000), theirs.uniform(-2, 7, 1000))
    theirs.bit_generator.advance(10**30)
    with pytest.warns(RuntimeWarning, match="next stream"):
        assert ours.advance(10**30).random() == theirs.random()
    jumped = np.random.Generator(np.random.PCG64(seed).jumped(9))
    assert default_rng(seed, "pcg64", stream=9).random() == jumped.random()


@pytest.mark.parametrize(("method", "arguments", "name", "law"), METHODS)
def test_samples_equal_the_commands_and_fit_scipys_law(method, arguments, name, law):
    samples = getattr(default_rng(43, "mt19937", stream=2), method)(*arguments, size=200_001)
    program = os.environ.get("LEAPSTREAM", REPOSITORY / "target/debug/leapstream")
    options = f"gen -g mt19937 --seed 43 --stream 2 -d {name} -n 200001 --format raw".split()
    assert samples.tobytes() == subprocess.check_output([program, *options])
    edges = np.unique(law.ppf(np.linspace(0.02, 0.98, 49)))
    edges = edges[law.cdf(edges) < 1]
    counts = np.bincount(np.searchsorted(edges, samples), minlength=edges.size + 1)
    assert stats.chisquare(counts, np.diff([0, *law.cdf(edges), 1]) * samples.size).pvalue > 1e-4


def test_size_dtype_and_out():
    whole = default_rng(1).standard_normal(25, np.float32)
    rng, out = default_rng(1, backend="reference"), np.empty((2, 3, 4), np.float32)
    assert rng.standard_normal(dtype=np.float32) == whole[0]
    assert rng.standard_normal(out=out) is out
    assert np.array_equal(out.ravel(), whole[1:])
    assert isinstance(rng.random(), float) and isinstance(rng.poisson(), int)
    assert rng.random((0, 3)).shape == (0, 3) and rng.random(()).shape == ()
    assert set(rng.integers(2, size=99, dtype=np.uint8, endpoint=True)) == {0, 1, 2}
    assert rng.integers(2**64 - 1, size=99, dtype=np.uint64, endpoint=True).max() > 2**63


def test_parameters_broadcast():
    standard = default_rng(1).standard_normal((3, 2))
    assert np.array_equal(
        default_rng(1).normal([0, 10], [[1], [2], [3]]), [0, 10] + [[1], [2], [3]] * standard
    )
    counts = default_rng(1).poisson([0, 5, 1e6], size=(300, 3))
    assert np.allclose(counts.mean(axis=0), [0, 5, 1e6], rtol=0.15)


@pytest.mark.parametrize(
    ("call", "error", "cause"),
    [
        (lambda rng: default_rng(-1), ValueError, "seed"),
        (lambda rng: default_rng(1.5), TypeError, "seed"),
        (lambda rng: default_rng(1, "mt1993"), ValueError, "did you mean"),
        (lambda rng: default_rng(1, backend="cuda"), ValueError, "backend"),
        (lambda rng: rng.normal(0, -1), ValueError, "negative"),
        (lambda rng: rng.normal(0, [1, -1]), ValueError, "negative"),
        (lambda rng: rng.poisson([1, np.nan]), ValueError, "lam must"),
        (lambda rng: rng.random(-1), ValueError, "size"),
        (lambda rng: rng.random(3, np.int64), TypeError, "float"),
        (lambda rng: rng.random(out=np.empty(6)[::2]), ValueError, "contiguous"),
        (lambda rng: rng.random(4, out=np.empty(6)), ValueError, "shape"),
        (lambda rng: rng.integers(300, dtype=np.uint8), ValueError, "fit"),
        (lambda rng: rng.integers(5, 5), ValueError, "below"),
    ],
)
def test_mistakes_raise_ordinary_errors_and_move_nothing(call, error, cause):
    rng = default_rng(1)
    with pytest.raises(error, match=cause):
        call(rng)
    assert rng.random() == default_rng(1).random()


def test_permutations():
    order = default_rng(1).permutation(50)
    assert sorted(order) == list(range(50)) != list(order)
    table = np.arange(100).reshape(2, 50)
    assert np.array_equal(default_rng(1).permutation(table, axis=1), table[:, order])


@pytest.mark.parametrize("generator", ["philox4x32", "mrg32k3a", "pcg64"])
def test_a_family_of_spawned_generators_has_no_two_alike(generator):
    roots = [default_rng(1, generator, stream) for stream in range(3)]
    children = [child for root in roots for _ in range(2) for child in root.spawn(3)]
    family = roots + children + [grandchild for child in children for grandchild in child.spawn(2)]
    assert len({tuple(rng.random(2)) for rng in family}) == len(family) == 57
    assert len(default_rng(1, "pcg32").spawn(100)) == 100


def test_a_pickle_continues_inside_a_pair():
    rng = default_rng(generator="mt19937")
    rng.standard_normal()
    copies = [pickle.loads(pickle.dumps(rng)), copy.deepcopy(rng)]
    expected = rng.standard_normal(5)
    assert all(np.array_equal(other.standard_normal(5), expected) for other in copies)
    assert np.array_equal(default_rng(rng.seed, "mt19937").standard_normal(6)[1:], expected)


def test_ctrl_c_ends_a_long_fill():
    """The timer's thread can only run during the fill if the GIL is released."""
    rng, out = default_rng(1, backend="reference"), np.zeros(200_000_000, np.float32)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        rng.gamma(2, out=out)
    assert out[0] != 0 and out[-1] == 0
    assert rng.random() == default_rng(1).random()


def large_sum(seed):
    return default_rng(seed).standard_normal(8_000_000).sum()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_fills_after_its_parent_used_threads():
    expected = large_sum(1)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(large_sum, (1,)).get(timeout=60) == expected


def test_points_equal_scipy():
    assert np.array_equal(
        leapstream.sobol(40, 1000, skip=24), qmc.Sobol(40, scramble=False).random(1024)[24:]
    )
    assert np.array_equal(
        leapstream.sobol(21201, 256), qmc.Sobol(21201, scramble=False).random(256)
    )
    assert np.array_equal(leapstream.halton(40, 5000), qmc.Halton(40, scramble=False).random(5000))
    normals = default_rng(None, "sobol:dim=1").standard_normal(64)[1:]
    assert np.allclose(normals, stats.norm.ppf(leapstream.sobol(1, 64)[1:, 0]), rtol=1e-14)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "call",
    [
        lambda rng, shape: rng.standard_normal(shape),
        lambda rng, shape: rng.random(out=np.empty(shape)),
        lambda rng, shape: rng.random(out=np.empty(shape[::-1], order="F")),
        lambda rng, shape: rng.normal(np.zeros(shape)),
        lambda rng, shape: rng.choice(2, shape, p=[0.3, 0.7]),
        lambda rng, shape: leapstream.dask.default_rng(rng).standard_normal(shape),
    ],
)
def test_rows_that_are_not_points_get_a_warning(call):
    rng = default_rng(1, "sobol:dim=12")
    for shape in [(8, 12), (2, 3, 4), (5, 2, 12), (24,), (0, 5)]:
        call(rng, shape)
    for shape in [(12, 8), (8, 24), (24, 1)]:
        with pytest.raises(RuntimeWarning, match="dim=12"):
            call(rng, shape)
    call(rng, (5,))
    with pytest.raises(RuntimeWarning, match="took only 5"):
        call(rng, (8, 12))
