"""A roster's network, and its products with each memory, built once for all the models that need them."""

import threading
from collections.abc import Hashable
from contextlib import suppress
from functools import cached_property

from formulations.roster.block_network import block_network
from formulations.roster.day_network import day_network
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory, Step, steps_of
from formulations.roster.network import Network, TooLargeError
from formulations.roster.products import over_weeks, with_days_per_week
from hybrid.roster.params import PARAMS
from relaxations.lp import Clock


class Graphs:
    """Builds each graph when it is first asked for. Unless it is `measuring`, arcs need not know blocks or nights."""

    def __init__(self, roster: IndexedRoster, *, measuring: bool = True) -> None:
        self._roster = roster
        self._measuring = measuring
        self._steps: dict[Memory, list[Step]] = {}
        self._lock = threading.Lock()

    def serves(self, roster: IndexedRoster) -> bool:
        """Whether these are the graphs of another roster too, whose demand may differ."""
        return _shape(roster) == _shape(self._roster)

    @cached_property
    def network(self) -> Network:
        """The graph of the roster's rules, over its whole period."""
        rules = self._roster.roster
        network = self._blocks or day_network(self._roster, measuring=self._measuring)
        if rules.days_per_week:
            network = with_days_per_week(network, self._roster.off, rules.days_per_week)
        return over_weeks(network, rules.step) if rules.step > 1 else network

    @cached_property
    def _blocks(self) -> Network | None:
        """The network of whole blocks, if that is the better model."""
        if len(self._roster.block_lengths) <= PARAMS.most_block_lengths:
            with suppress(TooLargeError):
                return block_network(self._roster)
        return None

    @cached_property
    def unmeasured(self) -> "Graphs":
        """The graphs for a stage that involves neither blocks nor nights. A network of days is then far smaller."""
        if self._blocks:
            return self
        graphs = Graphs(self._roster, measuring=False)
        graphs._blocks = None
        return graphs

    def steps(self, memory: Memory, clock: Clock) -> list[Step] | None:
        """The network's arcs in each state of a memory, or None if time ran out."""
        with self._lock:
            if memory not in self._steps:
                steps = steps_of(self.network.arcs, self._roster.roster.weekly_rest, memory, clock)
                if steps is None:
                    return None
                self._steps[memory] = steps
            return self._steps[memory]


def _shape(roster: IndexedRoster) -> Hashable:
    """All that the networks read of a roster: its rules, and what its demand leaves room for."""
    has_room = tuple(bool(people) for by_weekday in roster.most for people in by_weekday)
    unlimited = tuple(map(roster.is_unlimited, range(len(roster.names))))
    lengths = roster.block_lengths, *roster.run_lengths
    return roster.roster, has_room, unlimited, roster.has_unlimited_blocks, lengths
