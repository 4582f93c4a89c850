"""The lazy rule of the circulation model: the arcs in use form one closed walk, not several.

A walk that never leaves a node set lies wholly inside or wholly outside it. So for any two *shares*, sums over
arcs that cannot exceed 1: flow leaving the set >= the first share inside + the second outside - 1.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from formulations.modelling.integer_program import Row
from formulations.roster.circulation import Circulation, Edge
from formulations.roster.network import Arc
from formulations.roster.walks import connected_parts
from hybrid.backends.lazy import Cut, Values

_IN_USE = 1e-5
_VIOLATED = 1e-4
_KEPT_CUTS = 30

Cell = tuple[bool, int]  # at work or not, and the day of the period


class Split(NamedTuple):
    """A cut in terms of the network, so that it can serve in any model of it."""

    nodes: frozenset[int]
    inside: Cell
    outside: Cell


class Connectivity:
    """The `LazyRule` that the arcs in use are connected."""

    def __init__(self, model: Circulation, known: list[Split]) -> None:
        """The cuts found on the network itself are added to `known`."""
        self._model, self._known = model, known
        self.columns = [edge.column for edge in model.layers[-1]]
        self._shares = cache(self._shares_of)

    def _shares_of(self, arc: Arc) -> dict[Cell, float]:
        roster, shares = self._model.roster, dict[Cell, float]()
        for day, symbol in enumerate(arc.days, arc.first_day):
            cell = symbol != roster.off, day % roster.period
            most = (roster.most_at_work if cell[0] else roster.most[roster.off])[day % 7]
            shares[cell] = shares.get(cell, 0) + 1 / max(1, most)
        return shares

    def holds(self, values: Values) -> bool:
        """Whether the arcs with any flow, even a fraction, are connected."""
        in_use = [edge[:2] for edge in self._model.layers[-1] if values(edge.column) > _IN_USE]
        return len(connected_parts(in_use)) == 1

    def _apart(self, values: Values) -> Iterator[tuple[Sequence[Edge], list[set[int]], list[tuple[Edge, float]]]]:
        """Each layer that falls apart, with its parts and its flows."""
        for layer in self._model.layers:
            flows = [(edge, flow) for edge in layer if (flow := values(edge.column)) > _IN_USE]
            if len(parts := connected_parts([edge[:2] for edge, _ in flows])) > 1:
                yield layer, sorted(parts, key=len), flows

    def cuts(self, values: Values) -> list[Cut]:
        """The cuts that these flows break, in the first layer that has any."""
        for layer, parts, flows in self._apart(values):
            if splits := [split for nodes in parts if (split := self._broken_split(nodes, flows))]:
                self._known += splits if layer is self._model.layers[0] else []
                return [self._cut(layer, split) for split in splits]
        return []

    def _broken_split(self, nodes: set[int], flows: list[tuple[Edge, float]]) -> Split | None:
        inside, outside = Counter[Cell](), Counter[Cell]()
        for edge, flow in flows:
            side = inside if edge.tail in nodes else outside
            side.update({cell: share * flow for cell, share in self._shares(edge.arc).items()})
        if not (inside and outside):
            return None
        ((first, first_share),), ((second, second_share),) = inside.most_common(1), outside.most_common(1)
        return Split(frozenset(nodes), first, second) if first_share + second_share > 1 + _VIOLATED else None

    def known_cuts(self) -> list[Cut]:
        """The latest cuts that other models of the network have found."""
        return [self._cut(self._model.layers[0], split) for split in dict.fromkeys(self._known[-_KEPT_CUTS:])]

    def _cut(self, layer: Sequence[Edge], split: Split) -> Cut:
        terms = {}
        for edge in layer:
            is_inside = edge.tail in split.nodes
            share = self._shares(edge.arc).get(split.inside if is_inside else split.outside, 0)
            leaves = is_inside and edge.head not in split.nodes
            if leaves or share:
                terms[edge.column] = max(0.0, leaves - share) if leaves else -share
        return Cut(terms, low=-1)

    def alternatives(self, values: Values) -> list[Row]:
        """The walk leaves the smallest part, or avoids it, or stays within it."""
        layer, (nodes, *_), _ = next(self._apart(values))
        return [
            Row({edge.column: 1 for edge in layer if edge.tail in nodes and edge.head not in nodes}, low=1),
            Row({edge.column: 1 for edge in layer if edge.tail in nodes or edge.head in nodes}, high=0),
            Row({edge.column: 1 for edge in layer if edge.tail not in nodes or edge.head not in nodes}, high=0),
        ]
