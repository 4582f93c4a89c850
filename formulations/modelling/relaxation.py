"""A formulation's LP relaxation, with the meaning of its columns."""

from collections.abc import Callable
from dataclasses import dataclass

from relaxations.lp import Ints, LinearProgram

Label = tuple[str | int, ...]


@dataclass(frozen=True)
class LinkedLp:
    """An LP some of whose columns are variables of a constraint model."""

    lp: LinearProgram
    columns: Ints
    terms: Ints
    labels: Callable[[], dict[int, Label]]  # by column
