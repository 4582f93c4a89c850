"""The circulation models of one roster, which share its network, its graphs and its cuts."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from formulations.roster.circulation import Circulation
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory
from formulations.roster.plan import RosterPlan
from formulations.roster.rules import average_week, weekly_rest
from hybrid.backends.scip import Scip
from hybrid.roster.connectivity import Connectivity, Split
from hybrid.roster.graphs import Graphs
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
            self.stage.prove(bound + self.offset, objective=self.stage.objective)


class Models:
    """Builds and solves the circulation models of one roster.

    If `tuned`, a model with a memory goes to CP-SAT first. SCIP dives along the LP in a graph that a memory or a long
    period makes large, and in the wide graphs of an `elastic` problem. There the demand is open and the cuts are weak,
    so it also enforces connectivity before it branches on fractions.
    """

    def __init__(
        self, roster: IndexedRoster, graphs: Graphs | None = None, *, tuned: bool = False, elastic: bool = False
    ) -> None:
        self.roster = roster
        self._graphs = graphs or Graphs(roster)
        self._tuned = tuned
        self._elastic = elastic
        self._splits: list[Split] = []

    @cached_property
    def unmeasured(self) -> "Models":
        """The models for a stage that involves neither blocks nor nights."""
        graphs = self._graphs.unmeasured
        return self if graphs is self._graphs else Models(self.roster, graphs, tuned=self._tuned, elastic=self._elastic)

    def build(self, memory: Memory, clock: Clock) -> Circulation | None:
        """The model with this memory, or None if time ran out."""
        steps = self._graphs.steps(memory, clock)
        return None if steps is None else Circulation(self.roster, self._graphs.network, memory, steps)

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
            diving = remembers or self._elastic or self.roster.roster.step > PARAMS.short_step
            nodes = scip.minimise(objective, seed, diving=diving, any_will_do=stage.takes_any_plan, early=self._elastic)
            stage.archive.count(nodes=nodes)
