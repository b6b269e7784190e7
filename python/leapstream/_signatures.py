"""What each element-wise method passes to the engine, found by calling it."""

import contextlib
import inspect
import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from types import SimpleNamespace
from typing import Any

from ._families import FAMILIES, Family
from ._methods import Methods

_RECORDER = SimpleNamespace(_stream=SimpleNamespace(draw=lambda *call: call[:4]))


def recorded(
    method: Callable[..., Any], /, **arguments: Any
) -> tuple[str, Sequence[Any], Any, Any]:
    """The distribution, parameters, size and dtype that a call asks for."""
    call: tuple[str, Sequence[Any], Any, Any] = method(_RECORDER, **arguments)
    return call


@dataclass(frozen=True)
class Signature:
    """A method, with its arguments before `size`."""

    method: Callable[..., Any]
    arguments: Sequence[inspect.Parameter]
    family: Family
    # For each of the engine's parameters: an argument's name, or a number.
    passed: Sequence[str | float]

    @classmethod
    def of(cls, method: Callable[..., Any]) -> "Signature":
        parameters = inspect.signature(method).parameters
        arguments = list(parameters.values())[1 : list(parameters).index("size")]
        name, passed, *_ = recorded(method, **{own.name: own.name for own in arguments})
        return cls(method, arguments, FAMILIES[name], passed)


SIGNATURES = {
    name: Signature.of(method) for name, method in vars(Methods).items() if not name.startswith("_")
}


@contextlib.contextmanager
def in_pythons_words() -> Iterator[None]:
    """Make the engine's refusals name the method and its arguments."""
    try:
        yield
    except ValueError as error:
        error.args = (translated(str(error)),)
        raise


def translated(reason: str) -> str:
    """The engine's reason, with Python's names for the distribution and its parameters."""
    parts = re.fullmatch(r"((?:element \d+: )?)([a-z-]+?)(?:-icdf|-ziggurat)?(: .*)", reason, re.S)
    found = [own for own in SIGNATURES.values() if parts and own.family.name == parts[2]]
    if not (parts and found):
        return reason
    fullest = max(found, key=lambda own: len(own.arguments))
    pairs = zip(fullest.family.parameters, fullest.passed, strict=False)
    names = {known.key: passed for known, passed in pairs if isinstance(passed, str)}
    rest = re.sub(r"\w+", lambda word: names.get(word[0], word[0]), parts[3])
    return f"{parts[1]}{fullest.method.__name__}{rest}"
