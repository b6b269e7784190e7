"""Random samples in bulk, with the same bits for any thread count, chunking and machine.

>>> import leapstream
>>> leapstream.default_rng(43, generator="pcg64").random()
0.6522992627009107
"""

from . import _not_for_dask as random  # noqa: F401
from ._battery import Report, TestResult, run_battery
from ._bit_generator import BitGenerator
from ._native import __version__
from ._points import halton, sobol
from ._rng import Generator, default_rng

__all__ = [
    "BitGenerator",
    "Generator",
    "Report",
    "TestResult",
    "__version__",
    "default_rng",
    "halton",
    "run_battery",
    "sobol",
]
