"""The circulation model: how often the roster takes each arc. Connectivity is left to the solver's handler."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from formulations.core.week import WEEK
from formulations.modelling.integer_program import IntegerProgram
from formulations.modelling.relaxation import Label
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory, Step
from formulations.roster.network import NO_NODE, UNFILLED, Arc, Filling, Network
from formulations.roster.plan import RosterPlan
from formulations.roster.problem import IDEAL_BLOCK
from formulations.roster.walks import euler_tour

_TOTALS, _ARCS = 2, 1  # branching priorities
_EVERY_TANGENT = 40


class Edge(NamedTuple):
    """An arc in one of the model's graphs, with the column of its flow."""

    tail: int
    head: int
    column: int
    arc: Arc


class Circulation:
    """The integer program of a network's flows.

    `totals` has a column for each objective that is a sum. `layers` are the graphs that must be connected.
    `demand` has the terms that count the people on each shift on each day of the period.
    """

    def __init__(self, roster: IndexedRoster, network: Network, memory: Memory, steps: Sequence[Step]) -> None:
        self.roster, self.network, self._memory, self._steps = roster, network, memory, steps
        self.program = IntegerProgram()
        used = {step.arc for step in steps}
        self.arcs = {
            index: self.program.column(self._most(arc), priority=0 if memory.is_blank else _ARCS)
            for index, arc in enumerate(network.arcs)
            if index in used
        }
        self.fillings = [self.program.column(self._most(filling)) for filling in network.fillings]
        self._edges = [Edge(*network.arcs[i][:2], column, network.arcs[i]) for i, column in self.arcs.items()]
        self.layers = [self._edges] if memory.is_blank else [self._edges, self._add_memory()]
        self._add_conservation()
        self._add_pools()
        self.demand = self._add_demand()
        self.totals = self._add_totals()
        if any(shift.max_demand for shift in roster.shifts):
            self._add_run_counts()
        self._add_average_week()
        self._add_weekly_rest()

    def _most(self, part: Arc | Filling) -> int:
        roster = self.roster
        room = (
            (roster.most_at_work if symbol == UNFILLED else roster.most[symbol])[day % 7]
            for day, symbol in enumerate(part.days, part.first_day)
        )
        return min(room, default=roster.roster.employees)

    def _add_memory(self) -> list[Edge]:
        edges, copies = [], defaultdict[int, dict[int, int]](dict)
        for step in self._steps:
            column = self.program.column(self.program.upper[self.arcs[step.arc]])
            edges.append(Edge(step.tail, step.head, column, self.network.arcs[step.arc]))
            copies[step.arc][column] = 1
        for arc, terms in copies.items():
            self.program.row(terms | {self.arcs[arc]: -1}, 0, 0)
        return edges

    def _balance(self, flows: Iterable[tuple[int, int, int]]) -> None:
        nodes = defaultdict[int, Counter[int]](Counter)
        for tail, head, column in flows:
            nodes[tail][column] -= 1
            nodes[head][column] += 1
        for node, terms in nodes.items():
            if node != NO_NODE:
                self.program.row(terms, 0, 0)

    def _add_conservation(self) -> None:
        self._balance(edge[:3] for edge in self.layers[-1])
        weeks = self.roster.weeks
        self.program.row({edge.column: len(edge.arc.weekends) for edge in self._edges}, weeks, weeks)
        if any(edge.arc.partial for edge in self._edges):  # a walk of single days could be all work, or all time off
            self.program.row({e.column: e.arc.days.count(self.roster.off) for e in self._edges}, 1, 7 * weeks - 1)

    def _add_pools(self) -> None:
        """The walk takes from each pool as many blocks as the fillings put in."""
        filled = [(f.tail, f.head, column) for f, column in zip(self.network.fillings, self.fillings, strict=True)]
        self._balance([*filled, *((edge.arc.pool, NO_NODE, edge.column) for edge in self._edges)])

    def parts(self) -> list[tuple[int, Arc | Filling]]:
        """Each arc and each filling, after its column."""
        return [*((e.column, e.arc) for e in self._edges), *zip(self.fillings, self.network.fillings, strict=True)]

    def _add_demand(self) -> dict[tuple[int, int], Counter[int]]:
        roster = self.roster
        cells = {(symbol, day): Counter[int]() for symbol in range(roster.off) for day in range(roster.period)}
        for column, part in self.parts():
            for day, symbol in enumerate(part.days, part.first_day):
                if 0 <= symbol < roster.off:
                    cells[symbol, day % roster.period][column] += 1
        for (symbol, day), terms in cells.items():
            self.program.row(terms, roster.fewest[symbol][day % 7], roster.most[symbol][day % 7])
        return cells

    def _add_run_counts(self) -> None:
        """Add columns to branch on: the runs of each shift, and the blocks that start on each day.

        An exact demand all but fixes these counts. Within ranges, the LP would spread fractions over them.
        """
        runs = defaultdict[int, Counter[int]](Counter)
        for column, part in self.parts():
            for symbol, _ in groupby(part.days):
                runs[symbol][column] += 1
        for symbol in range(self.roster.off):
            self.program.total(runs[symbol], 7 * self.roster.weeks, priority=_TOTALS + 2)
        starting = defaultdict[int, dict[int, int]](dict)
        for edge in self._edges:
            if edge.arc.pool != NO_NODE:
                starting[edge.arc.first_day][edge.column] = 1
        for terms in starting.values():
            self.program.total(terms, self.roster.roster.employees, priority=_ARCS)

    def _add_average_week(self) -> None:
        """Bound the cycle's minutes, through a count of the shifts of each length."""
        roster = self.roster
        if not roster.roster.average_week:
            return
        by_length = defaultdict[int, Counter[int]](Counter)
        for (symbol, _), terms in self.demand.items():
            by_length[roster.shifts[symbol].length].update(terms)
        unit = math.gcd(*by_length)
        minutes = {
            self.program.total(terms, 7 * roster.weeks, priority=_TOTALS): length // unit
            for length, terms in by_length.items()
        }
        least, most = (min(bound, WEEK + 1) * roster.weeks for bound in roster.roster.average_week)
        self.program.row(minutes, -(-least // unit), most // unit)

    def _add_totals(self) -> dict[str, int]:
        """The counts of blocks are columns too: branching on them settles what is a matter of arithmetic."""
        program, weeks, days = self.program, self.roster.weeks, 7 * self.roster.weeks
        by_length = defaultdict[int, dict[int, int]](dict)
        for edge in self._edges:
            if edge.arc.block:
                by_length[edge.arc.block][edge.column] = 1
        blocks = {size: program.total(terms, days // size, priority=_TOTALS) for size, terms in by_length.items()}
        program.total(dict.fromkeys(blocks.values(), 1), days, priority=_TOTALS + 1)
        working = {edge.column: edge.arc.weekends.count(False) for edge in self._edges}
        spoilt = {edge.column: working[edge.column] + edge.arc.after_night for edge in self._edges}
        deviation = {column: (size - IDEAL_BLOCK) ** 2 for size, column in blocks.items()}
        return {
            "length_deviation": program.total(deviation, sum(w * program.upper[c] for c, w in deviation.items())),
            "working_weekends": program.total(working, weeks, priority=_TOTALS),
            "working_weekends_night": program.total(spoilt, weeks),
            "long_nights": program.total({column: part.long_nights for column, part in self.parts()}, days),
        }

    def _tally(self, name: str) -> dict[int, int]:
        pairs = zip(self.layers[-1], self._steps, strict=True)
        return {edge.column: amount for edge, step in pairs if (amount := getattr(step.tally, name))}

    def _add_weekly_rest(self) -> None:
        """What the spans ask for, summed over the cycle. It stands in for them when the memory is short."""
        if (rule := self.roster.roster.weekly_rest) and self._memory.weeks:
            self.program.row(
                self._tally("reduced"), high=min(rule.exceptions, rule.span) * self.roster.weeks // rule.span
            )
            self.program.row(self._tally("surplus"), low=0)

    def _long_streaks(self) -> tuple[int, int]:
        """Columns for the streaks that fill the memory, and for their weekends beyond it."""
        weeks = self.roster.weeks
        return self.program.total(self._tally("long_streaks"), weeks), self.program.total(self._tally("beyond"), weeks)

    def limit_gap(self, gap: int) -> None:
        """Cap the weekend gap: exactly if the memory is strict, and else on average over the streaks that fill it."""
        self.program.limit(self.totals["working_weekends"], self.roster.weeks - -(-self.roster.weeks // gap))
        if not self._memory.strict:
            streaks, beyond = self._long_streaks()
            self.program.row({beyond: 1, streaks: self._memory.streak + 1 - gap}, high=0)

    def squared_streaks(self) -> int:
        """A column for the sum of squared streaks, if some weekend is free.

        Streaks that fill the memory count as if all were equal.
        """
        weeks, terms = self.roster.weeks, self._tally("squares")
        if not self._memory.strict:
            streaks, beyond = self._long_streaks()
            excess, extra = self.program.column(weeks**2), 0
            while extra < min(weeks, 1000):  # the square of a whole number lies above each of these lines
                self.program.row({excess: 1, beyond: -2 * extra - 1, streaks: extra * (extra + 1)}, low=0)
                extra += 1 + extra // _EVERY_TANGENT
            terms |= {beyond: 2 * self._memory.streak, excess: 1}
        return self.program.total(terms, weeks**2)

    def labels(self) -> dict[int, Label]:
        """An arc or a filling goes by its first day, its days, its ends in the network and its column."""
        names = [*self.roster.names, "*"]  # the last is UNFILLED
        labels: dict[int, Label] = {column: (name,) for name, column in self.totals.items()}
        for column, part in self.parts():
            days = " ".join(names[symbol] for symbol in part.days)
            labels[column] = (type(part).__name__.lower(), part.first_day, days, part.tail, part.head, column)
        return labels

    def read(self, values: Sequence[int]) -> RosterPlan:
        """The roster of a connected solution: an Euler tour, with its blocks drawn from the pools."""
        edges = [edge for edge in self.layers[-1] if values[edge.column]]
        tour = [edges[index].arc for index in euler_tour([(*edge[:2], values[edge.column]) for edge in edges])]
        arriving = defaultdict[int, list[Filling]](list)
        for filling, column in zip(self.network.fillings, self.fillings, strict=True):
            arriving[filling.head] += [filling] * values[column]
        days: list[int] = []
        for arc in tour:
            node, drawn = arc.pool, () if arc.pool != NO_NODE else arc.days
            while node != NO_NODE:
                filling = arriving[node].pop()
                node, drawn = filling.tail, filling.days + drawn
            days += drawn
        return self.roster.plan(days, tour[0].first_day)
