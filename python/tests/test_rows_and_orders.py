"""Choices, shuffles and rows, against their laws."""

import collections

import numpy as np
import pytest
from leapstream import default_rng
from scipy import stats


def fits(outcomes, chances):
    counts = collections.Counter(outcomes)
    assert set(counts) <= set(chances)
    expected = np.array(list(chances.values())) * counts.total()
    return stats.chisquare([counts[outcome] for outcome in chances], expected).pvalue > 1e-4


def test_choice_has_the_chances_asked_for():
    rng, p = default_rng(1), {"a": 0.2, "b": 0.7, "c": 0.1}
    assert fits(rng.choice([*p, "never"], 50_000, p=[*p.values(), 0]), p)
    assert fits(rng.choice(5, 50_000), dict.fromkeys(range(5), 0.2))
    pairs = {(x, y): p[x] * p[y] / (1 - p[x]) for x in p for y in p if x != y}
    assert fits((tuple(rng.choice([*p], 2, False, [*p.values()])) for _ in range(5000)), pairs)
    equal = dict.fromkeys(pairs, 1 / 6)
    assert fits((tuple(rng.choice([*p], 2, replace=False)) for _ in range(5000)), equal)


def test_choice_takes_vast_populations_and_long_lists_of_weights():
    assert len(set(default_rng(1).choice(2**62, 1000, replace=False))) == 1000
    p = np.zeros(2**22 + 1)
    p[[0, -1]] = 0.25, 0.75
    assert fits(default_rng(1).choice(p.size, 10_000, p=p), {0: 0.25, 2**22: 0.75})


@pytest.mark.parametrize(
    "items",
    [
        np.arange(50),
        np.arange(50.0)[::-1],
        np.arange(50, dtype=np.int8),
        np.arange(50).astype(object),
        np.arange(50).astype("datetime64[s]"),
        np.arange(100).reshape(50, 2),
        list(range(50)),
        bytearray(range(50)),
    ],
)
def test_shuffle_gives_the_order_of_permutation(items):
    expected = np.array(items)[default_rng(1).permutation(50)]
    default_rng(1).shuffle(items)
    assert np.array_equal(np.array(items), expected)


def test_a_mask_moves_with_its_values():
    items = np.ma.masked_greater(np.arange(50), 40)
    for shuffled in (default_rng(1).permutation(items), items):
        default_rng(2).shuffle(shuffled)
        assert np.array_equal(shuffled.mask, shuffled.data > 40) and shuffled[0] != 0


@pytest.mark.parametrize("dtype", [float, [("a", float), ("b", int)]])
@pytest.mark.parametrize("hard_mask", [False, True])
def test_hard_masks_and_masked_records_lose_nothing(dtype, hard_mask):
    def numbers(items):
        column = items["a"] if items.dtype.names else items
        assert np.array_equal(column.mask, column.data > 40)
        return column.data.tolist()

    items = np.ma.array(np.arange(50).astype(dtype), mask=np.arange(50) > 40, hard_mask=hard_mask)
    order = default_rng(1).permutation(50).tolist()
    assert numbers(default_rng(1).permutation(items)) == order
    assert numbers(default_rng(1).permuted(items)) == order
    assert numbers(default_rng(1).permuted(items, axis=0, out=items.copy())) == order
    assert numbers(default_rng(1).choice(items, 99)) == default_rng(1).choice(50, 99).tolist()
    default_rng(1).shuffle(items)
    assert numbers(items) == order


def test_a_masked_value_is_never_data_without_a_warning():
    hidden = np.ma.array([0.5, 0.5], mask=[True, True])
    assert default_rng(1).choice(hidden) is np.ma.masked
    for call in (
        lambda rng: rng.normal(hidden),
        lambda rng: rng.choice(2, p=hidden),
        lambda rng: rng.dirichlet(hidden),
        lambda rng: rng.permuted(hidden, out=np.empty(2)),
    ):
        with pytest.warns(RuntimeWarning, match="mask"):
            call(default_rng(1))


def test_permuted_shuffles_each_slice_on_its_own():
    table, single = np.tile(np.arange(9), (4, 1)), default_rng(1)
    expected = np.array([single.permutation(9) for _ in range(4)])
    assert np.array_equal(default_rng(1).permuted(table, axis=1), expected)
    assert np.array_equal(default_rng(1).permuted(table.T, axis=0), expected.T)
    flat = default_rng(1).permutation(table.ravel())
    assert default_rng(1).permuted(table, out=table) is table
    assert np.array_equal(table.ravel(), flat)


def test_multivariate_normal_has_its_covariance_even_a_singular_one():
    factor = np.array([[1.0, 0], [2, 1], [3, 1]])
    rows = default_rng(1).multivariate_normal([1, 2, 3], factor @ factor.T, (400, 500))
    assert rows.shape == (400, 500, 3) and np.allclose(rows @ [1, 1, -1], 0, atol=1e-12)
    assert np.allclose(np.cov(rows.reshape(-1, 3).T), factor @ factor.T, rtol=0.02)
    with pytest.warns(RuntimeWarning, match="positive-semidefinite"):
        default_rng(1).multivariate_normal([0, 0], [[1, 2], [2, 1]])


def test_dirichlet_shares_are_betas():
    rows = default_rng(1).dirichlet([2, 0, 0.5, 3], 20_000)
    assert not rows[:, 1].any() and stats.kstest(rows[:, 2], "beta", (0.5, 5)).pvalue > 1e-4


def test_multinomial_has_its_law_and_the_last_category_has_what_is_left():
    law = stats.multinomial(2, [0.2, 0.3, 0.5])
    chances = {
        (a, b, 2 - a - b): law.pmf([a, b, 2 - a - b]) for a in range(3) for b in range(3 - a)
    }
    assert fits(map(tuple, default_rng(1).multinomial(2, [0.2, 0.3, 0], 20_000)), chances)


@pytest.mark.parametrize(
    "call",
    [
        lambda rng, size: rng.multivariate_normal([0, 1], [[2, 1], [1, 2]], size),
        lambda rng, size: rng.dirichlet([0.5, 2, 3], size),
        lambda rng, size: rng.multinomial(100, [0.05, 0.5, 0.45], size),
        lambda rng, size: rng.multinomial([100] * (size or 1), [0.05, 0.5, 0.45]).squeeze(),
        lambda rng, size: rng.choice(3, size, p=[0.05, 0.5, 0.45]),
    ],
)
def test_the_sizes_of_calls_do_not_show(call):
    single = default_rng(1)
    assert np.array_equal(call(default_rng(1), 99), [call(single, None) for _ in range(99)])
