"""Items inside numba's `njit` and `prange`, with the bits of `rng.items`. Needs numba.

>>> key = leapstream.numba.item_key(leapstream.default_rng(1))
>>> @numba.njit(parallel=True)
... def kicks(key, count, step):
...     out = np.empty(count)
...     for particle in numba.prange(count):
...         item = key.item(particle, step)
...         out[particle] = item.normal(0.0, 2.0) * item.poisson(3.0)
...     return out

An item has the element-wise methods, without `size`, `dtype`, `out` or `method`. Each call gives
one float64 or int64. Parameters that the engine refuses give NaN or -1, and a `RuntimeWarning`
once Python runs again, since an exception inside `prange` would be lost.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

try:
    import llvmlite.binding
    from numba import types
    from numba.extending import intrinsic, overload_method, register_jitable
except ImportError as error:
    raise ImportError("leapstream.numba needs numba: pip install numba") from error

from . import _native
from ._families import FAMILIES
from ._rng import Generator, default_rng
from ._signatures import SIGNATURES, Signature, translated
from ._warnings import warn

__all__ = ["ItemKey", "item_key"]

# src/jitted.rs says what an item's words hold.
(_DRAWS, _SLOTS, _BUFFERS, _SLOT_WORDS, _LONGEST, _SLOT_COUNT), _STANDARDS = _native.item_layout()
_OTHERS = len(_STANDARDS)
_UNIFORM, _EXPONENTIAL, _NORMAL = (list(FAMILIES).index(name) for name in _STANDARDS)
_ONE = int(np.float64(1).view(np.int64))

llvmlite.binding.add_symbol("leapstream_refill_item", _native.address_of_refill())
_refill = types.ExternalFunction("leapstream_refill_item", types.int64(*[types.int64] * 6))
# These run on the caller's own reference to the item, so they need not count it.
_INLINED = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
_inlined: Callable[[Any], Any] = register_jitable(**_INLINED)
_compiled: Callable[[Any], Any] = register_jitable


class ItemKey(NamedTuple):
    """What all the items of a stream share. Pass it to compiled functions."""

    key: np.uint64
    is_ars5: bool

    def item(self, number: int, step: int = 0) -> Any:
        """The stream of one particle at one step. It works outside compiled code too, slowly."""
        generator = "ars5" if self.is_ars5 else "philox4x32"
        # A seed adds itself to the key.
        seed = (int(self.key) - int(item_key(default_rng(0, generator)).key)) % 2**64
        return default_rng(seed, generator).items(number, step)


def item_key(rng: Generator) -> ItemKey:
    """The key of a generator's items. It needs philox4x32 or ars5."""
    if not isinstance(rng, Generator):
        raise TypeError(f"rng must be a leapstream.Generator, not {type(rng).__name__}")
    key, cipher = _native.key_of_items(rng._stream)
    return ItemKey(np.uint64(key), bool(cipher))


class Item(NamedTuple):
    """An item in compiled code."""

    words: NDArray[np.int64]


def _warn(reason: str) -> None:
    """The native half calls this."""
    warn(f"a compiled draw gave NaN or -1: {translated(reason)}")


def _fused_type(_: Any, x: Any, a: Any, b: Any) -> Any:
    return types.float64(x, a, b), lambda _, builder, __, operands: builder.fma(*operands)


def _cast(source: Any, target: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, operands: Any) -> Any:
        return builder.bitcast(operands[0], context.get_value_type(target))

    return intrinsic(lambda _, value: (target(source), generate))


_fused = intrinsic(_fused_type)
_bits, _real = _cast(types.float64, types.int64), _cast(types.int64, types.float64)


@_inlined
def _take(words: Any, slot: int, count: int) -> Any:
    draw = words[count]
    words[count] = draw + 1
    return words[np.uint64(_BUFFERS + slot * _LONGEST + (draw & (_LONGEST - 1)))]


@_inlined
def _standard(words: Any, slot: int, family: int, first: int) -> Any:
    """The next standard sample, whose parameters are 0 and 1, or 1 alone."""
    if words[_DRAWS + slot] >= words[_SLOTS + slot * _SLOT_WORDS]:
        _refill(words.ctypes.data, family, first, _ONE, 0, 0)
    return _real(_take(words, slot, _DRAWS + slot))


@_inlined
def _other(words: Any, family: int, a: int, b: int, c: int, d: int) -> Any:
    """The bits of the next sample. All ones are both NaN and -1."""
    for slot in range(_OTHERS, _SLOT_COUNT):
        at = _SLOTS + slot * _SLOT_WORDS
        is_alike = words[at + 1] == family and words[at + 2] == a and words[at + 3] == b
        is_alike = is_alike and words[at + 4] == c and words[at + 5] == d
        if is_alike and words[_DRAWS + _OTHERS] < words[at]:
            return _take(words, slot, _DRAWS + _OTHERS)
    return _refilled(words, family, a, b, c, d)


@_inlined
def _refilled(words: Any, family: int, a: int, b: int, c: int, d: int) -> Any:
    slot = _refill(words.ctypes.data, family, a, b, c, d)
    return _take(words, slot, _DRAWS + min(slot, _OTHERS)) if slot < _SLOT_COUNT else -1


@_inlined
def _refused(words: Any, family: int, a: float, b: float) -> Any:
    """NaN, once the engine has been asked for its reason."""
    _refill(words.ctypes.data, family, _bits(a), _bits(b), 0, 0)
    return math.nan


# These three repeat the engine's last steps, for the parameters that it takes.


@_inlined
def _uniform(words: Any, low: float, high: float) -> Any:
    if not -math.inf < low < high < math.inf:
        return _refused(words, _UNIFORM, low, high)
    share = 1.0 if high * 0.5 - low * 0.5 < 2.0**1023 else 0.5
    u = _standard(words, 0, _UNIFORM, 0)
    sample = (low * share + (high * share - low * share) * u) / share
    return sample if sample < high else np.nextafter(high, low)


@_inlined
def _exponential(words: Any, scale: float) -> Any:
    if not 0 < scale * 36.8 < math.inf:
        return _refused(words, _EXPONENTIAL, scale, 0.0)
    return _standard(words, 1, _EXPONENTIAL, _ONE) * scale


@_inlined
def _normal(words: Any, loc: float, scale: float) -> Any:
    if not (scale >= 0 and abs(loc) + scale * math.sqrt(2 * 36.8) < math.inf):
        return _refused(words, _NORMAL, loc, scale)
    return _fused(_standard(words, 2, _NORMAL, 0), scale, loc)


def _add_method(owner: type, name: str, arguments: list[str], body: str) -> None:
    """Numba matches arguments by name, so each method needs functions with its own."""
    signature = ", ".join(["self", *arguments])
    scope = {**globals(), "inf": math.inf, "owner": owner}
    source = f"""
def {name}({signature}):
    return {body}
def typed({signature}):
    return {name} if self.instance_class is owner else None"""
    exec(source, scope)
    options = _INLINED if owner is Item else {}
    overload_method(types.BaseNamedTuple, name, jit_options=options)(scope["typed"])


def _body(signature: Signature) -> str:
    family = signature.family
    if family.has_own_count:
        return f"_{family.name}(self.words, {', '.join(f'float({x})' for x in signature.passed)})"
    words = [
        f"_whole({passed})" if known.is_whole else f"_bits(float({passed}))"
        for known, passed in zip(family.parameters, signature.passed, strict=True)
    ]
    if family.name == "int":
        words = ["0 if high is None else _whole(low)", "_whole(low if high is None else high)"]
    operands = ", ".join([str(list(FAMILIES).index(family.name)), *words, "0", "0", "0"][:5])
    return f"{'' if family.is_discrete else '_real'}(_other(self.words, {operands}))"


def _whole_type(_: Any, value: Any) -> Any:
    """Only integers are taken, so that nothing is rounded unseen."""
    is_whole = isinstance(getattr(value, "type", value), types.Integer)
    return (types.int64(types.int64), lambda *parts: parts[3][0]) if is_whole else None


_whole = intrinsic(_whole_type)


@_compiled
def _new_item(key: Any, number: int, step: int) -> Any:
    if not 0 <= step < 2**32:
        raise ValueError("step must be from 0 to 2**32 - 1")
    words = np.empty(_BUFFERS + _SLOT_COUNT * _LONGEST, np.int64)
    for index in range(_BUFFERS):
        words[index] = 0
    words[0], words[1], words[2], words[3] = np.int64(key.key), key.is_ars5, number, step
    return Item(words)


_add_method(ItemKey, "item", ["number", "step=0"], "_new_item(self, _whole(number), _whole(step))")
for _name, _signature in SIGNATURES.items():
    if _signature.family.parameters:
        _arguments = [str(own.replace(annotation=own.empty)) for own in _signature.arguments]
        _add_method(Item, _name, _arguments, _body(_signature))
