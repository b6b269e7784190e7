"""Print python/leapstream/_hints.pyi, from the methods of the installed package.

A method's result depends on its `size`, `dtype` and `out`, which only overloads can say.
"""

import inspect

from leapstream._signatures import SIGNATURES, Signature

HEADER = """\
# Written by tools/write_hints.py, from _methods.py.
# fmt: off
# ruff: noqa: E501
# mypy: disable-error-code="overload-overlap"
from typing import Any, Literal, TypeVar, overload

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from ._requests import Size
from ._tabulated import Tabulated

_Out = TypeVar("_Out")
_Sample = TypeVar("_Sample", bound=np.generic)
_Real = float | np.floating[Any] | np.integer[Any]"""


def parameters(signature: Signature, kind: str) -> str:
    """Those before `size`, where `kind` is the type of an ordinary one."""
    text = "self"
    for own in signature.arguments:
        annotation = "Tabulated" if own.name == "law" else kind
        annotation += " | None" if own.default is None else ""
        text += f", {own.name}: {annotation}{'' if own.default is own.empty else ' = ...'}"
    return text


def options(signature: Signature) -> tuple[str, str]:
    """The arguments between `dtype` and `out`, and those that can only be named."""
    own = inspect.signature(signature.method).parameters
    if "method" not in own:
        return ", endpoint: bool = ..." if "endpoint" in own else "", ""
    if own["method"].kind is inspect.Parameter.KEYWORD_ONLY:
        return "", ', method: Literal["ziggurat"] | None = ...'
    return ", method: str = ...", ""


def overloads(name: str, signature: Signature, has_scalars: bool) -> str:
    """Those of one method."""
    (between, named), is_discrete = options(signature), signature.family.is_discrete
    rest = f"{between}, out: None = ...{', *' + named if named else ''}"
    usual, number = ("np.int64", "int") if is_discrete else ("np.float64", "float")
    short, typed = "int32" if is_discrete else "float32", "type[_Sample] | np.dtype[_Sample]"
    scalars = [("None", usual), (typed, "_Sample")] if name == "integers" else []
    forms = [
        (f"{parameters(signature, '_Real')}, size: None = ..., dtype: {dtype} = ...{rest}", result)
        for dtype, result in [*scalars, ("DTypeLike | None", "Any" if scalars else number)]
        if has_scalars
    ]
    start = f"{parameters(signature, 'ArrayLike')}, size: Size | None = ..., dtype:"
    arrays = [("None", usual), (typed, "_Sample"), (f'Literal["{short}"]', f"np.{short}")]
    for dtype, element in [*arrays, ("DTypeLike", "Any")]:
        forms.append((f"{start} {dtype} = ...{rest}", f"NDArray[{element}]"))
    out = f"out: _Out = ...{', *' + named if named else ''}"
    forms.append((f"{start} DTypeLike | None = ...{between}, {out}", "_Out"))
    return "\n".join(
        f"    @overload\n    def {name}({own}) -> {result}: ..." for own, result in forms
    )


def lazy(name: str, signature: Signature) -> str:
    """The method for Dask."""
    between, named = options(signature)
    rest = f"size: Size | None = ..., chunks: Any = ..., dtype: DTypeLike | None = ...{between}"
    own = f"{parameters(signature, 'ArrayLike')}, {rest}{', *' + named if named else ''}"
    return f"    def {name}({own}) -> Any: ..."


def main() -> None:
    """Print the three classes."""
    print(HEADER)
    for owner, has_scalars in [("GeneratorMethods", True), ("ItemMethods", False)]:
        print(f"\nclass {owner}:")
        print("\n".join(overloads(name, own, has_scalars) for name, own in SIGNATURES.items()))
    print("\nclass LazyMethods:")
    for name, signature in SIGNATURES.items():
        if name not in ("random", "integers"):
            print(lazy(name, signature))


if __name__ == "__main__":
    main()
