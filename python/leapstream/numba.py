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

try:
    import llvmlite.binding
    from llvmlite import ir
    from numba import types
    from numba.core import cgutils
    from numba.extending import intrinsic, overload_method, register_jitable
except ImportError as error:
    raise ImportError("leapstream.numba needs numba: pip install numba") from error

from . import _native
from ._families import FAMILIES
from ._rng import Generator, default_rng
from ._signatures import SIGNATURES, Signature, translated
from ._warnings import warn

__all__ = ["ItemKey", "item_key"]

# src/jitted.rs says what an item holds: a count for each kind of draw, and then its slots.
_SLOTS_AT, _SLOT_BYTES, _SLOTS = _native.item_layout()
_UNIFORM, _EXPONENTIAL, _NORMAL = map(list(FAMILIES).index, ("uniform", "exponential", "normal"))
_FIRST, _COUNT, _ADDRESS, _REQUEST = 0, 8, 16, 24
_OTHERS = 3
_ONE = int(np.float64(1).view(np.int64))

for _symbol, _address in zip(("new_item", "draw"), _native.addresses_for_numba(), strict=True):
    llvmlite.binding.add_symbol(f"leapstream_{_symbol}", _address)
_draw = types.ExternalFunction("leapstream_draw", types.int64(*[types.int64] * 7))
# These run on the caller's own reference to the item, so they need not count it.
_INLINED = {"forceinline": True, "_nrt": False, "error_model": "numpy"}
_inlined: Callable[[Any], Any] = register_jitable(**_INLINED)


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

    address: int
    # It keeps the memory at that address alive.
    reference: Any


def _warn(reason: str) -> None:
    """The native half calls this."""
    warn(f"a compiled draw gave NaN or -1: {translated(reason)}")


_WORD, _int, _float = ir.IntType(64), types.int64, types.float64


def _typed(signature: Any, build: Callable[..., Any]) -> Any:
    """What an intrinsic returns, if `build` makes its result from a builder and the operands."""
    return signature, lambda _, builder, __, operands: build(builder, *operands)


def _read(builder: Any, address: Any) -> Any:
    return builder.load(builder.inttoptr(address, _WORD.as_pointer()))


def _write(builder: Any, address: Any, word: Any) -> Any:
    builder.store(word, builder.inttoptr(address, _WORD.as_pointer()))
    return word


def _cast(source: Any, target: Any, kind: Any) -> Any:
    return intrinsic(
        lambda _, x: _typed(target(source), lambda builder, x: builder.bitcast(x, kind))
    )


_load = intrinsic(lambda _, address: _typed(_int(_int), _read))
_store = intrinsic(lambda _, address, word: _typed(_int(_int, _int), _write))
_fused = intrinsic(lambda _, x, a, b: _typed(_float(x, a, b), ir.IRBuilder.fma))
_bits, _real = _cast(_float, _int, _WORD), _cast(_int, _float, ir.DoubleType())


@_inlined
def _next(item: int, kind: int, slot: int, family: int, a: int, b: int, c: int, d: int) -> Any:
    """The bits of the next sample, from the slot if that has it. All ones are both NaN and -1."""
    draw = _load(item + 8 * kind)
    place = draw - _load(slot + _FIRST)
    if np.uint64(place) >= np.uint64(_load(slot + _COUNT)):
        return _draw(item, kind, family, a, b, c, d)
    _store(item + 8 * kind, draw + 1)
    return _load(_load(slot + _ADDRESS) + 8 * place)


@_inlined
def _standard(item: int, kind: int, family: int, first: int) -> Any:
    """The next standard sample, whose parameters are 0 and 1, or 1 alone."""
    return _real(
        _next(item, kind, item + _SLOTS_AT + kind * _SLOT_BYTES, family, first, _ONE, 0, 0)
    )


@_inlined
def _other(item: int, family: int, a: int, b: int, c: int, d: int) -> Any:
    """The bits of the next sample of any other distribution."""
    for index in range(_OTHERS, _SLOTS):
        slot = item + _SLOTS_AT + index * _SLOT_BYTES
        at = slot + _REQUEST
        is_alike = _load(at) == family and _load(at + 8) == a and _load(at + 16) == b
        if is_alike and _load(at + 24) == c and _load(at + 32) == d:
            return _next(item, _OTHERS, slot, family, a, b, c, d)
    return _draw(item, _OTHERS, family, a, b, c, d)


@_inlined
def _refused(item: int, family: int, a: float, b: float) -> Any:
    """NaN, once the engine has been asked for its reason."""
    _draw(item, _OTHERS, family, _bits(a), _bits(b), 0, 0)
    return math.nan


# These three repeat the engine's last steps, for the parameters that it takes.


@_inlined
def _uniform(item: int, low: float, high: float) -> Any:
    if not -math.inf < low < high < math.inf:
        return _refused(item, _UNIFORM, low, high)
    share = 1.0 if high * 0.5 - low * 0.5 < 2.0**1023 else 0.5
    u = _standard(item, 0, _UNIFORM, 0)
    sample = (low * share + (high * share - low * share) * u) / share
    # This is `nextafter`, but a call of that would keep the caller's numbers out of registers.
    below = _real(_bits(high) - 1) if high > 0 else _real(_bits(-abs(high)) + 1)
    return below if sample >= high else sample


@_inlined
def _exponential(item: int, scale: float) -> Any:
    if not 0 < scale * 36.8 < math.inf:
        return _refused(item, _EXPONENTIAL, scale, 0.0)
    return _standard(item, 1, _EXPONENTIAL, _ONE) * scale


@_inlined
def _normal(item: int, loc: float, scale: float) -> Any:
    if not (scale >= 0 and abs(loc) + scale * math.sqrt(2 * 36.8) < math.inf):
        return _refused(item, _NORMAL, loc, scale)
    return _fused(_standard(item, 2, _NORMAL, 0), scale, loc)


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
    options = _INLINED if owner is Item else {"forceinline": True}
    overload_method(types.BaseNamedTuple, name, jit_options=options)(scope["typed"])


def _body(signature: Signature) -> str:
    family = signature.family
    if family.has_own_count:
        return f"_{family.name}(self.address, {', '.join(f'float({x})' for x in signature.passed)})"
    words = [
        f"_whole({passed})" if known.is_whole else f"_bits(float({passed}))"
        for known, passed in zip(family.parameters, signature.passed, strict=True)
    ]
    if family.name == "int":
        words = ["0 if high is None else _whole(low)", "_whole(low if high is None else high)"]
    operands = ", ".join([str(list(FAMILIES).index(family.name)), *words, "0", "0", "0"][:5])
    return f"{'' if family.is_discrete else '_real'}(_other(self.address, {operands}))"


def _whole_type(_: Any, value: Any) -> Any:
    """Only integers are taken, so that nothing is rounded unseen."""
    is_whole = isinstance(getattr(value, "type", value), types.Integer)
    return (types.int64(types.int64), lambda *parts: parts[3][0]) if is_whole else None


_whole = intrinsic(_whole_type)


def _started_type(_: Any, key: Any, cipher: Any, number: Any, step: Any) -> Any:
    result = types.NamedTuple([_int, types.MemInfoPointer(types.voidptr)], Item)

    def generate(context: Any, builder: Any, _: Any, operands: Any) -> Any:
        native = ir.FunctionType(cgutils.voidptr_t, [cgutils.voidptr_t, *[_WORD] * 4])
        new_item = cgutils.get_or_insert_function(builder.module, native, "leapstream_new_item")
        reference = builder.call(new_item, [context.nrt.get_nrt_api(builder), *operands])
        cgutils.guard_memory_error(context, builder, reference, "numba gave no memory for an item")
        address = builder.ptrtoint(context.nrt.meminfo_data(builder, reference), _WORD)
        return context.make_tuple(builder, result, [address, reference])

    return result(_int, _int, _int, _int), generate


_started = intrinsic(_started_type)


@register_jitable(forceinline=True)  # type: ignore[untyped-decorator]
def _new_item(key: Any, number: int, step: int) -> Any:
    if not 0 <= step < 2**32:
        raise ValueError("step must be from 0 to 2**32 - 1")
    return _started(np.int64(key.key), np.int64(key.is_ars5), number, step)


_add_method(ItemKey, "item", ["number", "step=0"], "_new_item(self, _whole(number), _whole(step))")
for _name, _signature in SIGNATURES.items():
    if _signature.family.parameters:
        _arguments = [str(own.replace(annotation=own.empty)) for own in _signature.arguments]
        _add_method(Item, _name, _arguments, _body(_signature))
