"""Where samples go, and what type checkers make of them."""

import array
import mmap
import pydoc
import subprocess
import sys

import numpy as np
import pytest
from leapstream import default_rng

EXPECTED = default_rng(1).normal(size=6)


class Tensor:
    """Lends an array by DLPack alone, in that protocol's first version or in any."""

    def __init__(self, values, is_old=False, device=1):
        self.values, self.is_old, self.device = values, is_old, device

    def __dlpack__(self, **options):
        if self.is_old and options.get("max_version"):
            raise TypeError("unexpected keyword")
        return self.values.__dlpack__(**options)

    def __dlpack_device__(self):
        return self.device, 0


def test_out_can_be_any_writable_buffer():
    for out in (array.array("d", [0] * 6), bytearray(48), mmap.mmap(-1, 48)):
        assert default_rng(1).normal(out=out) is out
        assert np.array_equal(np.frombuffer(out), EXPECTED)
    singles = default_rng(1).normal([0, 0], 1, (3, 2), np.float32, bytearray(24))
    assert singles == default_rng(1).normal(size=6, dtype=np.float32).tobytes()
    assert set(default_rng(1).integers(3, out=bytearray(99))) == {0, 1, 2}


@pytest.mark.parametrize("is_old", [False, True])
def test_out_can_be_a_tensor(is_old):
    tensor = Tensor(np.zeros((2, 3)), is_old)
    assert default_rng(1).normal(out=tensor) is tensor
    assert np.array_equal(tensor.values.ravel(), EXPECTED)
    tensor.values.flags.writeable = False
    with pytest.raises((ValueError, BufferError), match=r"writable|readonly"):
        default_rng(2).normal(out=tensor)
    assert np.array_equal(tensor.values.ravel(), EXPECTED)


def test_what_cannot_be_filled_is_refused():
    for out, cause in [
        (bytes(48), "writable"),
        (bytearray(7), "7 bytes"),
        ([0.0], "a NumPy array, a writable buffer or"),
        (Tensor(np.zeros(6)[::2]), "contiguous"),
        (Tensor(np.zeros(6), device=2), "on the CPU"),
    ]:
        with pytest.raises((ValueError, TypeError), match=cause):
            default_rng(1).normal(out=out)


def test_new_arrays_start_at_a_cache_line_and_own_their_data():
    rng = default_rng(1)
    for size in (1024, 1031, (3, 5000), 10**6):
        ones = np.ones(size)
        made = (
            rng.random(size, "f4"),
            rng.poisson(ones),
            rng.normal(ones, 1, size),
            rng.items(1).random(size),
        )
        for samples in made:
            assert samples.ctypes.data % 64 == 0 and samples.flags.owndata
    samples = default_rng(1).normal(size=2000)
    for size in (10**6, 6):
        samples.resize(size, refcheck=False)
        assert np.array_equal(samples[:6], EXPECTED) and not samples[2000:].any()
    with pytest.raises(MemoryError):
        rng.random(2**58)


TYPED = """
from typing_extensions import assert_type
import numpy as np
from numpy.typing import NDArray
import leapstream

rng = leapstream.default_rng(1)
assert_type(rng.normal(), float)
assert_type(rng.poisson(3), int)
assert_type(rng.integers(9), np.int64)
assert_type(rng.integers(9, dtype=np.uint8), np.uint8)
assert_type(rng.wald(1, 2, 10), NDArray[np.float64])
assert_type(rng.normal([1.0, 2.0]), NDArray[np.float64])
assert_type(rng.random((2, 3), np.float32), NDArray[np.float32])
assert_type(rng.gamma(2, size=3, dtype="float32"), NDArray[np.float32])
assert_type(rng.zipf(2, 5), NDArray[np.int64])
assert_type(rng.random(out=bytearray(8)), bytearray)
assert_type(rng.items([1]).normal(), NDArray[np.float64])
assert_type(rng.choice(5, 3), NDArray[np.int64])
assert_type(rng.spawn(1)[0], leapstream.Generator)
"""


def test_type_hints_give_the_real_result(tmp_path):
    (tmp_path / "user.py").write_text(TYPED)
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", "user.py"], cwd=tmp_path, capture_output=True, text=True
    )
    assert checked.returncode == 0, checked.stdout


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("normal(0, -1)", "normal: scale must"),
        ("normal(0, [-1], method='ziggurat')", "normal: scale must"),
        ("laplace(0, -1)", "laplace: scale must"),
        ("standard_t(0)", "standard_t: df must"),
        ("f(1, 0)", "f: dfden must"),
        ("wald(1, 0)", "wald: scale must"),
        ("noncentral_chisquare(1, -1)", "noncentral_chisquare: nonc must"),
        ("hypergeometric(1, [1, 1], [1, 3])", "element 1: hypergeometric: nsample must"),
        ("binomial(-1, 0.5)", "binomial: n must be from 0 to 1e15, not -1"),
        ("truncated_normal(np.nan)", "truncated_normal: loc must"),
    ],
)
def test_errors_name_pythons_arguments(call, message):
    with pytest.raises(ValueError, match=f"^{message}"):
        eval(f"default_rng(1).{call}")


def test_help_is_short():
    text = pydoc.render_doc(default_rng(1).normal, renderer=pydoc.plaintext)
    assert "scale: 'ArrayLike' = 1.0" in text and len(text) < 500
