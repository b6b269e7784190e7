import os
import signal
import subprocess
import sys

import dask.array as da
import leapstream
import leapstream.dask
import numpy as np
import pytest
from distributed import Client, LocalCluster


@pytest.mark.parametrize("generator", ["philox4x32", "mt19937", "pcg64"])
@pytest.mark.parametrize(
    ("shape", "chunks"),
    [
        ((), ()),
        ((1001,), 77),
        ((0, 4), 2),
        ((7, 9001), (3, 500)),
        ((5, 6, 7), (2, 6, 3)),
        ((5, 6, 7), (2, 4, 7)),
    ],
)
def test_any_chunking_gives_the_single_machine_arrays(generator, shape, chunks):
    lazy, eager = leapstream.dask.default_rng(1, generator), leapstream.default_rng(1, generator)
    calls = [
        ("normal", (1, 2), np.float32),
        ("normal", (1, 2), np.float32),
        ("gamma", (1,), None),
        ("integers", (0, 100), np.int8),
        ("poisson", (12,), None),
    ]
    for method, arguments, dtype in calls:
        found = getattr(lazy, method)(*arguments, size=shape, chunks=chunks, dtype=dtype).compute()
        expected = getattr(eager, method)(*arguments, size=shape, dtype=dtype)
        assert found.dtype == expected.dtype and np.array_equal(found, expected)


ROW, COLUMN = np.array([0.5, 2, 3, 30, 400]), np.arange(1, 8).reshape(7, 1)
CALLS = [
    ("uniform", (-COLUMN, ROW), None),
    ("uniform", (3, 3), None),
    ("normal", (ROW, COLUMN), np.float32),
    ("standard_normal", (), None),
    ("exponential", (COLUMN - 1,), None),
    ("lognormal", (COLUMN, ROW), None),
    ("standard_gamma", (COLUMN - 1,), None),
    ("gamma", (ROW, COLUMN), None),
    ("beta", (ROW, 2), None),
    ("chisquare", (ROW,), None),
    ("standard_t", (ROW,), None),
    ("weibull", (COLUMN,), np.float32),
    ("laplace", (ROW, COLUMN - 1), np.float32),
    ("logistic", (ROW, COLUMN), None),
    ("gumbel", (1, 2), np.float32),
    ("standard_cauchy", (), None),
    ("pareto", (ROW / 20,), None),
    ("power", (COLUMN,), np.float32),
    ("rayleigh", (ROW,), None),
    ("triangular", (-COLUMN, 0.5, ROW), None),
    ("geometric", (1 / COLUMN,), None),
    ("poisson", (ROW,), None),
    ("poisson", (COLUMN,), None),
    ("poisson", (ROW + 10,), None),
    ("binomial", (COLUMN * 10, 0.7), None),
    ("integers", (0, COLUMN), np.int8),
    ("integers", (0, COLUMN * 2**22), None),
    ("integers", (-(2**62), COLUMN + 2**62), None),
    ("integers", (COLUMN, 2**64), np.uint64),
    ("standard_exponential", (), None),
    ("f", (ROW, COLUMN / 20), None),
    ("noncentral_chisquare", (COLUMN, ROW), np.float32),
    ("noncentral_f", (3, 4, 5), None),
    ("wald", (ROW, COLUMN), None),
    ("vonmises", (COLUMN, ROW), None),
    ("truncated_normal", (COLUMN, ROW, 1, 4), None),
    ("negative_binomial", (ROW, 1 / COLUMN), None),
    ("hypergeometric", (COLUMN * 10, 90, 50), np.int32),
    ("zipf", (ROW + 1,), None),
    ("logseries", (1 / (ROW + 1),), None),
    ("gamma", (COLUMN * 3e11,), None),
    ("standard_t", (COLUMN / 50,), None),
]


@pytest.mark.parametrize("generator", ["philox4x32", "pcg64"])
@pytest.mark.parametrize("chunks", [(2, 3, 2), (3, 7, 1), -1])
@pytest.mark.parametrize("wrap", [lambda array: array, lambda array: da.from_array(array, 2)])
def test_array_parameters_give_the_single_machine_arrays(generator, chunks, wrap, monkeypatch):
    monkeypatch.setattr("leapstream._lazy._SLAB_SAMPLES", (11, 11))
    lazy, eager = leapstream.dask.default_rng(1, generator), leapstream.default_rng(1, generator)
    for method, arguments, dtype in CALLS:
        wrapped = [wrap(x) if np.ndim(x) else x for x in arguments]
        found = getattr(lazy, method)(*wrapped, size=(3, 7, 5), chunks=chunks, dtype=dtype)
        expected = getattr(eager, method)(*arguments, size=(3, 7, 5), dtype=dtype)
        assert found.chunks == da.empty((3, 7, 5), chunks=chunks).chunks
        assert found.dtype == expected.dtype and np.array_equal(found.compute(), expected), method
        assert np.array_equal(found[1:, 2:, ::2].compute(), expected[1:, 2:, ::2]), method


def test_the_size_comes_from_the_parameters_and_mistakes_are_raised_at_once():
    lazy = leapstream.dask.default_rng(1)
    mistakes = [
        lambda: lazy.normal(0, [1, -1]),
        lambda: lazy.gamma([1, -1]),
        lambda: lazy.poisson([1, 2], size=3),
        lambda: lazy.integers([1, 300], dtype=np.uint8),
    ]
    for mistake in mistakes:
        with pytest.raises(ValueError):
            mistake()
    eager = leapstream.default_rng(1)
    for scale in (COLUMN, da.from_array(COLUMN, 2)):
        assert np.array_equal(lazy.gamma(ROW, scale).compute(), eager.gamma(ROW, COLUMN))


@pytest.mark.parametrize(
    ("method", "ours", "dasks"),
    [
        ("random", (9, 4, np.float32), (9, np.float32, None, 4)),
        ("random", (9, "16B", "float32"), (9, "float32", None, "16B")),
        ("integers", (0, 5, 9, (4,), np.int8, True), (0, 5, 9, np.int8, True, 4)),
    ],
)
def test_arguments_come_in_either_order(method, ours, dasks):
    model = getattr(da.random.default_rng(1), method)(*dasks)
    first, second = (getattr(leapstream.dask.default_rng(1), method)(*a) for a in (ours, dasks))
    assert first.chunks == second.chunks == ((4, 4, 1),) and (first == second).all().compute()
    assert first.dtype == second.dtype == model.compute().dtype


def test_dasks_own_generator_names_ours():
    with pytest.raises(TypeError, match=r"leapstream\.dask"):
        da.random.default_rng(leapstream.default_rng(1)).normal(size=4).compute()


def test_all_this_holds_with_query_planning():
    chosen = "not query_planning and not cluster and not either_order and not mt19937"
    command = [sys.executable, "-m", "pytest", "-q", "-x", __file__, "-k", chosen]
    environment = {**os.environ, "DASK_ARRAY__QUERY_PLANNING": "True"}
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_a_corner_of_a_vast_array_is_reached_by_jumping():
    vast = leapstream.dask.default_rng(1, "pcg64").random(
        (10**6, 10**6), chunks=((10**6 - 1, 1), (10**6 - 5, 5))
    )
    assert type(vast) is type(da.ones(1))
    numpy_rng = np.random.Generator(np.random.PCG64(1).advance(10**12 - 5))
    assert np.array_equal(vast[-1, -5:].compute(), numpy_rng.random(5))


def die_once(block, marker):
    """Kill the worker that gets here first."""
    try:
        os.close(os.open(marker, os.O_CREAT | os.O_EXCL))
    except FileExistsError:
        return block
    os.kill(os.getpid(), signal.SIGKILL)


def test_a_cluster_gives_the_same_array_even_when_a_worker_dies(tmp_path):
    shape = (301, 403)
    expected = leapstream.default_rng(7, "mt19937").standard_normal(shape)
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(processes=True, **options) as cluster, Client(cluster):
        for index, chunks in enumerate([(50, 403), (301, 33), (97, 101)]):
            lazy = leapstream.dask.default_rng(7, "mt19937").standard_normal(shape, chunks=chunks)
            assert np.array_equal(lazy.compute(), expected)
            marker = tmp_path / f"killed{index}"
            assert np.array_equal(
                lazy.map_blocks(die_once, marker, meta=lazy._meta).compute(), expected
            )
            assert marker.exists()
