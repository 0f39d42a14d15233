"""What a model's solutions look like, in the terminal and in pictures."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from lexsat.errors import InputError
from lexsat.model.graphs import SimpleGraph

Look: TypeAlias = Literal["board", "colours", "labels", "graph", "groups", "ruler"]


@dataclass(frozen=True)
class Appearance:
    """The array `name` is drawn as a `look`, on `graph` if it has a value for each vertex."""

    name: str
    look: Look
    graph: SimpleGraph | None = None

    def __post_init__(self) -> None:
        if self.look not in get_args(Look):
            raise InputError(f"a look is one of {', '.join(get_args(Look))}, not {self.look!r}")
        if self.look == "labels" and self.graph is None:
            raise InputError("labels are drawn on a graph; pass graph=")
