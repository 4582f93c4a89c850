"""The circulation models of one roster, which share its network, its graphs and its cuts."""

import math
import threading
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from formulations.roster.block_network import block_network
from formulations.roster.circulation import Circulation
from formulations.roster.day_network import day_network
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory, Step, steps_of
from formulations.roster.network import Network, TooLargeError
from formulations.roster.plan import RosterPlan
from formulations.roster.products import over_weeks, with_days_per_week
from formulations.roster.rules import average_week, weekly_rest
from hybrid.backends.scip import Scip
from hybrid.roster.connectivity import Connectivity, Split
from hybrid.roster.params import PARAMS
from hybrid.search.stage import Stage
from relaxations.lp import Clock

TOO_LARGE = "these rules make the roster's graph too large for branch-and-cut; the methods auto and cp-sat take them"


@dataclass(frozen=True)
class _StageListener:
    """Passes what SCIP finds on to a stage."""

    stage: Stage
    read: Callable[[list[int]], RosterPlan | None]
    offset: int  # of the stage's steps from the objective column
    proving: bool

    @property
    def remaining(self) -> float:
        return self.stage.remaining

    def found(self, values: list[int]) -> None:
        if plan := self.read(values):
            self.stage.offer(plan)

    def bounded(self, bound: float) -> None:
        if self.proving:
            self.stage.prove(bound + self.offset)


class Models:
    """Builds and solves circulation models of one roster."""

    def __init__(self, roster: IndexedRoster, *, tuned: bool = False, measuring: bool = True) -> None:
        """If `tuned`, a model with a memory goes to CP-SAT first."""
        self.roster, self._tuned, self._measuring = roster, tuned, measuring
        self._steps: dict[Memory, list[Step]] = {}
        self._splits: list[Split] = []
        self._lock = threading.Lock()

    @cached_property
    def network(self) -> Network:
        """The graph of the roster's rules, over its whole period."""
        network, rules = self._weekly_network, self.roster.roster
        if rules.days_per_week:
            network = with_days_per_week(network, self.roster.off, rules.days_per_week)
        return over_weeks(network, rules.step) if rules.step > 1 else network

    @cached_property
    def _weekly_network(self) -> Network:
        if len(self.roster.block_lengths) <= PARAMS.most_block_lengths:
            with suppress(TooLargeError):
                return block_network(self.roster)
        return day_network(self.roster, measuring=self._measuring)

    @cached_property
    def unmeasured(self) -> "Models":
        """The models for a stage that involves neither blocks nor nights. A network of days is then far smaller."""
        if len(self.roster.block_lengths) <= PARAMS.most_block_lengths and self._weekly_network.fillings:
            return self
        return Models(self.roster, tuned=self._tuned, measuring=False)

    def build(self, memory: Memory, clock: Clock) -> Circulation | None:
        """The model with this memory, or None if time ran out."""
        with self._lock:
            steps = self._steps.get(memory)
            if steps is None:
                if (steps := steps_of(self.network.arcs, self.roster.roster.weekly_rest, memory, clock)) is None:
                    return None
                self._steps[memory] = steps
        return Circulation(self.roster, self.network, memory, steps)

    def solve(self, model: Circulation, stage: Stage, objective: int, *, offset: int = 0, proving: bool = True) -> None:
        """Minimise a column, offering rosters to the stage and, if `proving`, bounds.

        A solution may break a rule that the model's memory is too short for. It still bounds the objective.
        """

        def read(values: list[int]) -> RosterPlan | None:
            rules, plan = self.roster.roster, model.read(values)
            # Among thousands of rows, the solver's tolerance could also hide a minute of the average week.
            return None if any(weekly_rest(rules, plan)) or any(average_week(rules, plan)) else plan

        listener = _StageListener(stage, read, offset, proving)
        model.program.limit(objective, stage.cutoff - offset)
        if not model.program.has_room:
            listener.bounded(math.inf)
            return
        rule, seed, remembers = Connectivity(model, self._splits), stage.budget.seed, len(model.layers) > 1
        stage.archive.count(models=1)
        if self._tuned and remembers and stage.remaining:
            from hybrid.backends.lazy_cp_sat import minimise_lazily  # OR-Tools loads slowly

            if minimise_lazily(model.program, objective, rule, listener, seed, any_will_do=stage.takes_any_plan):
                return
        if stage.remaining:
            scip = Scip(model.program, rule, listener)
            stage.archive.count(
                nodes=scip.minimise(objective, seed, diving=remembers, any_will_do=stage.takes_any_plan)
            )
