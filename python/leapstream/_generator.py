"""The name by which pickles of version 1 know the generator."""

from typing import Any

from . import _rng


class Generator:
    """Opens as a `leapstream.Generator`.

    Pickle's protocols 0 and 1 go round `__new__` and make a plain object, which can never become
    one of NumPy's. That object stands for a real generator.
    """

    def __new__(cls) -> Any:
        return _rng.Generator.__new__(_rng.Generator)

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._real = _rng.Generator.__new__(_rng.Generator)
        self._real.__setstate__(state)

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        return _rng.Generator

    def __getattr__(self, name: str) -> Any:
        return getattr(object.__getattribute__(self, "_real"), name)

    def __repr__(self) -> str:
        return repr(self._real)

    def __reduce__(self) -> tuple[Any, ...]:
        return self._real.__reduce__()

    def __copy__(self) -> _rng.Generator:
        return self._real.__copy__()
