"""Where a bit generator stands among its relatives: its seed, its stream and its children."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

from numpy.random import SeedSequence

from . import _seeds
from ._native import Stream

# In a spawn key, this says that a stream's number follows.
_STREAM_MARK = 2**32 - 1


@dataclass
class Lineage:
    """A stream's place in the tree of its seed."""

    # The start of the seed's stream 0. With an unknown seed, any place in the family's streams.
    root: Stream
    # A hash that tells the family from others.
    family_hash: int
    seed: Any
    number: int
    # The numbered stream that this one is, or descends from.
    root_number: int
    children: int = 0
    # The children spawned on streams that the bit generator has left, by family and number.
    children_elsewhere: dict[tuple[int, int], int] = field(default_factory=dict)

    def sequence(self) -> Any:
        """SciPy seeds generators of its own from this, so no two streams may have the same."""
        if self.seed is not None and not self.number:
            return _seeds.sequence_of(self.seed)
        return SeedSequence(self.family_hash, spawn_key=(_STREAM_MARK, *divmod(self.number, 2**32)))

    def relative(self, number: int, root_number: int) -> "Lineage":
        """That of a new bit generator in the same family."""
        return Lineage(self.root, self.family_hash, self.seed, number, root_number)

    def as_data(self) -> dict[str, Any]:
        """What a state says of its family, in a form that JSON can hold."""
        seed, name = _seeds.as_data(self.seed), f"{self.family_hash:016x}"
        return {"name": name, "seed": seed, "root": self.root_number, "children": self.children}

    def data_for(self, stream: Stream) -> dict[str, Any]:
        """The same for a stream that came alone. All that it shows is whether it is a relative."""
        if not _leads_to(self.root, stream):
            return Lineage(stream, _seeds.entropy_of(stream), None, 0, 0).as_data()
        return (self if stream.number() == self.number else self.relative(0, 0)).as_data()

    def moved(self, generator: str, stream: Stream, data: dict[str, Any]) -> "Lineage":
        """The lineage on another stream. No count of children goes back, so none comes twice."""
        name, number = int(data["name"], 16), stream.number()
        counts = {**self.children_elsewhere, (self.family_hash, self.number): self.children}
        children = max(counts.pop((name, number), 0), int(data["children"]))
        elsewhere = {place: count for place, count in counts.items() if count}
        moved = Lineage(self.root, name, self.seed, number, int(data["root"]), children, elsewhere)
        if name == self.family_hash:
            return moved
        seed = _seeds.from_data(data["seed"])
        root = stream if seed is None else _seeds.start(generator, seed)[0]
        return replace(moved, root=root, seed=seed)


def _leads_to(root: Stream, stream: Stream) -> bool:
    start, end = (json.loads(own.to_json()) for own in (root, stream))
    try:
        moved = root.split(end["stream"] - start["stream"])
        moved.jump(int(end["position"]) - int(start["position"]))
    except (ValueError, OverflowError):
        return False
    return bool(json.loads(moved.to_json())["state"] == end["state"])
