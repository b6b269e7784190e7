"""Run the installed NumPy's own tests of `Generator` on ours, and print each failure and a count.

Left out are the tests of NumPy's bit generators, and those that pin its values, which are known by
failing on NumPy's own generator with other seeds.
"""

import contextlib
import io
import os
import re
import sys
import tempfile
from pathlib import Path

import leapstream
import numpy as np
import pytest
from numpy.random import PCG64, Generator

FILES = ["test_smoke.py", "test_generator_mt19937.py", "test_generator_mt19937_regressions.py"]
OF_BIT_GENERATORS = re.compile(
    r"test_smoke.py::Test(MT19937|Philox|SFC64|PCG64DXSM|DefaultRNG)::|::TestSeed::"
    r"|::test_(advance|jump|jumped|seed_array|legacy_pickle|generator_ctor_old_style_pickle"
    r"|pickle_preserves_seed_sequence|vonmises_large_kappa)(\[|$)"
)


class Run:
    """One run of the files, with a stand-in for `Generator`. It is its own pytest plugin."""

    def __init__(self, stand_in, left_out=()):
        self.stand_in, self.left_out, self.names, self.failed = stand_in, left_out, set(), set()
        for module in [name for name in sys.modules if name.startswith("numpy.random.tests.")]:
            del sys.modules[module]
        paths = [str(Path(np.random.__file__).parent / "tests" / file) for file in FILES]
        options = ["--noconftest", "--assert=plain", "-p", "no:cacheprovider", "-c", os.devnull]
        with (
            tempfile.TemporaryDirectory() as root,
            contextlib.redirect_stdout(io.StringIO()) as log,
        ):
            status = pytest.main([*options, "--tb=no", "--rootdir", root, *paths], [self])
        if status > pytest.ExitCode.TESTS_FAILED:
            sys.exit(log.getvalue())

    @staticmethod
    def name(item):
        return f"{item.path.name}::{item.nodeid.partition('::')[2]}"

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(np.random, "Generator", self.stand_in)
            return (yield)

    def pytest_collection_modifyitems(self, items):
        items[:] = [
            item
            for item in items
            if self.name(item) not in self.left_out
            and not OF_BIT_GENERATORS.search(self.name(item))
        ]
        self.names = set(map(self.name, items))

    def pytest_runtest_makereport(self, item, call):
        if call.excinfo:
            self.failed.add(self.name(item))


if __name__ == "__main__":
    pinned = Run(lambda source: Generator(PCG64(int(source.random_raw()) + 1))).failed
    ours = Run(leapstream.Generator, pinned)
    print(*sorted(ours.failed), f"{len(ours.names - ours.failed)} of {len(ours.names)}", sep="\n")
