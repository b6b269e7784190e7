"""Random samples in bulk, with the same bits for any thread count, chunking and machine.

>>> import leapstream
>>> leapstream.default_rng(43, generator="pcg64").random()
0.6522992627009107

`default_rng` gives a NumPy generator, whose `items` has a stream for each particle. `estimate`
gives a mean with its error, and `run_battery` tests generators and data. The modules `qmc`, `dask`
and `numba` need those libraries, or SciPy for `qmc`, and are imported by name.
"""

from . import _not_for_dask as random  # noqa: F401
from ._battery import Report, TestResult, run_battery
from ._bit_generator import BitGenerator
from ._estimate import Estimate, estimate
from ._functions import brownian_bridge, exp, log, normal_quantile
from ._items import Items
from ._native import Figure, __version__
from ._points import halton, sobol
from ._rng import Generator, default_rng
from ._tabulated import Tabulated
from ._warnings import NumpyAlgorithmWarning

__all__ = [
    "BitGenerator",
    "Estimate",
    "Figure",
    "Generator",
    "Items",
    "NumpyAlgorithmWarning",
    "Report",
    "Tabulated",
    "TestResult",
    "__version__",
    "brownian_bridge",
    "default_rng",
    "estimate",
    "exp",
    "halton",
    "log",
    "normal_quantile",
    "run_battery",
    "sobol",
]
