"""Repairs of a roster: the circulation model on a wider graph, with demand as ranges and runs behind switches."""

import math
import time
from collections import defaultdict, deque
from collections.abc import Callable
from functools import partial
from itertools import product

from formulations.core.objectives import EvenScale
from formulations.roster.elastic import repair_weight
from formulations.roster.indexed import IndexedRoster
from formulations.roster.network import TooLargeError
from formulations.roster.plan import RosterPlan
from formulations.roster.prechecks import precheck
from formulations.roster.problem import Roster
from formulations.roster.rules import measure, scales
from formulations.roster.soft_constraints import demand_names
from hybrid.diagnosis.elastic import ElasticProblem, minimise_by_checks
from hybrid.roster.auto import Auto
from hybrid.roster.branch_and_cut import WORKING, BranchAndCut
from hybrid.roster.graphs import Graphs
from hybrid.roster.models import Models
from hybrid.roster.params import PARAMS
from hybrid.search.archive import WEIGHTED_SUM, Archive, Candidate, Caps
from hybrid.search.budget import Budget
from hybrid.search.stage import Stage

_WEIGHT = "weight"
_RULE_GROUPS = ("runs", "forbidden", "weekly_rest", "hours")  # those that are eased in the roster itself


class ElasticSearch:
    """The method for a roster's elastic problem.

    The archive's weighted sum, if it has one, is the weight of the changes to demand and runs.
    """

    def __init__(self, elastic: ElasticProblem, _: Callable[..., object]) -> None:
        assert isinstance(elastic.problem, Roster)
        self._elastic, self._roster = elastic, elastic.problem
        self._runs = [soft.name for soft in elastic.soft_constraints if soft.group == "runs"]
        self._rules = [soft.name for soft in elastic.soft_constraints if soft.group in _RULE_GROUPS]
        self._refuted: set[tuple[int, ...]] = set()
        self._graphs = deque[Graphs](maxlen=PARAMS.kept_graphs)

    def minimise(self, stage: Stage) -> None:
        if not stage.archive.reason and (reason := precheck(IndexedRoster.of(self._roster))):
            stage.archive.reason = reason
            self._rule_out_by_precheck(stage)
        if stage.objective == WEIGHTED_SUM:
            self._widen(stage)
        else:
            minimise_by_checks(stage, self._check)

    def _rule_out_by_precheck(self, stage: Stage) -> None:
        """Switch off every rule that a failing precheck can do without, and record that there is still no roster.

        That takes no search, and leaves a conflict whose rules are few and easy to check.
        """
        levels = dict.fromkeys((soft.name for soft in self._elastic.soft_constraints), 0)
        by_path = defaultdict[str, dict[str, int]](dict)
        for soft in self._elastic.soft_constraints:
            if soft.group != "employees":
                by_path[soft.path][soft.name] = soft.steps
        budget = stage.budget.at_most(PARAMS.precheck_seconds)
        for switched_off in by_path.values():
            wider = levels | switched_off
            if budget.remaining and precheck(
                self._with_eased_demand(self._eased(wider, self._roster.employees), wider)
            ):
                levels = wider
        stage.archive.rule_out(levels)

    def _check(self, stage: Stage) -> None:
        if self._search(stage, self._within_weighted_sum(stage, stage.caps), math.inf) == math.inf:
            stage.prove_infeasible()

    def _within_weighted_sum(self, stage: Stage, levels: Caps) -> dict[str, int]:
        return {
            **levels,
            **{name: min(levels[name], levels[WEIGHTED_SUM] // w) for name, w in stage.archive.sum_weights.items()},
        }

    def _widen(self, stage: Stage) -> None:
        """Minimise the weighted sum while the runs get no steps, then a few, then more.

        A repair that needs more steps weighs at least as much as they do. So a round has to be exact only below
        that weight, and above it gets a short look for a good repair.
        """
        weights, began = stage.archive.sum_weights, time.monotonic()
        for reach in PARAMS.run_reaches:
            levels = self._within_weighted_sum(stage, stage.wanted)
            narrowed = {name: reach for name in self._runs if levels[name] > reach}
            if not narrowed:
                stage.prove(self._search(stage, levels, math.inf), objective=WEIGHTED_SUM)
                return
            beyond = min(weights[name] for name in narrowed) * (reach + 1)
            lighter = self._within_weighted_sum(stage, stage.wanted | {WEIGHTED_SUM: min(beyond - 1, stage.cutoff)})
            lighter |= {name: min(reach, lighter[name]) for name in narrowed}
            stage.prove(self._search(stage, lighter, beyond), objective=WEIGHTED_SUM)
            if stage.remaining:
                seconds = max(PARAMS.glance_seconds, PARAMS.glance_share * (time.monotonic() - began))
                glance = stage.part(WEIGHTED_SUM, {}, budget=stage.budget.at_most(seconds))
                self._search(glance, levels | narrowed, beyond)
            if not stage.best and stage.remaining:
                self._check(stage.part(WEIGHTED_SUM, {}, share=0))
            if not stage.remaining:
                return
        # The lightest repair is heavy, and so is likely to move the demand alone.
        levels = self._within_weighted_sum(stage, stage.wanted) | dict.fromkeys(self._runs, 0)
        self._search(stage.part(WEIGHTED_SUM, {}, budget=stage.budget.share(PARAMS.guide_share)), levels, math.inf)

    def _search(self, stage: Stage, levels: Caps, most_bound: float) -> float:
        """Offer rosters within the levels. Return a bound on their weighted sum, up to `most_bound`."""
        now, bound = self._roster.employees, most_bound
        counts = range(now - levels.get("/employees-", 0), now + levels.get("/employees+", 0) + 1)
        others = tuple(level for name, level in levels.items() if not name.startswith("/employees"))
        for employees in sorted(counts, key=lambda count: abs(count - now)):
            if not stage.remaining:
                return 0
            if (employees, *others) not in self._refuted:
                if (least := self._least_weighted_sum(stage, levels, employees)) == math.inf:
                    self._refuted.add((employees, *others))
                bound = min(bound, least)
        return bound

    def _least_weighted_sum(self, stage: Stage, levels: Caps, employees: int) -> float:
        """A bound on the weighted sum for one head count.

        A memory of rests makes a wide graph huge, so a search without that rule first shows which rules to relax.
        """
        roster, floor, known = self._eased(levels, employees), 0.0, None
        if roster.weekly_rest:
            without_rest = roster.replace(weekly_rest=None)
            loose = self._solve(stage, levels, without_rest, stage.budget.share(PARAMS.guide_share), guide=True)
            floor = _bound(loose)
            if loose.best:
                known = self._with_rest(stage, levels, self._elastic.levels(loose.best.plan))
        return _bound(self._solve(stage, levels, roster, stage.budget, floor=floor, known=known))

    def _with_rest(self, stage: Stage, levels: Caps, needed: Caps) -> Candidate | None:
        """A roster with just the `needed` changes, which keeps the weekly rest too."""
        roster = Roster.parse(self._elastic.eased({**needed, "/weekly_rest": 0}))
        archive = Archive(scales(roster), partial(measure, roster))
        caps = self._elastic.eased_caps(levels, archive.scales)
        Auto(roster).minimise(inner := stage.within(archive, WORKING, caps, 0, stage.budget.share(PARAMS.guide_share)))
        return inner.best

    def _eased(self, levels: Caps, employees: int) -> Roster:
        return Roster.parse(self._elastic.eased({name: levels[name] for name in self._rules})).replace(
            employees=employees
        )

    def _with_eased_demand(self, roster: Roster, levels: Caps) -> IndexedRoster:
        fewest = [list(shift.demand) for shift in roster.shifts]
        most = [list(shift.most) for shift in roster.shifts]
        for (index, shift), weekday in product(enumerate(roster.shifts), range(7)):
            lowering, raising = demand_names(index, shift, weekday)
            fewest[index][weekday] -= levels.get(lowering, 0)
            most[index][weekday] += levels.get(raising, 0)
        return IndexedRoster.of(roster, fewest, most)

    def _models(self, roster: IndexedRoster) -> Models:
        """Most checks differ from one of the last few in the demand alone, and so can use its graphs."""
        graphs = next((graphs for graphs in self._graphs if graphs.serves(roster)), None)
        if graphs is None:
            graphs = Graphs(roster)
            self._graphs.append(graphs)
        return Models(roster, graphs, tuned=True, elastic=True)

    def _solve(
        self,
        stage: Stage,
        levels: Caps,
        roster: Roster,
        budget: Budget,
        *,
        guide: bool = False,
        floor: float = 0,
        known: Candidate | None = None,
    ) -> Stage:
        """Minimise the weighted sum, of which `floor` is a bound. The rosters of a `guide` are no repairs."""
        outer = stage.archive

        def measured(plan: RosterPlan) -> dict[str, int]:
            steps = self._elastic.levels(plan) if guide else outer.add(plan).steps
            return measure(roster, plan) | {
                _WEIGHT: sum(steps[name] * each for name, each in outer.sum_weights.items())
            }

        weighs = WEIGHTED_SUM in levels and (stage.objective == WEIGHTED_SUM or stage.is_capped(WEIGHTED_SUM))
        archive = Archive(
            scales(roster) | {_WEIGHT: EvenScale(outer.scales[WEIGHTED_SUM].highest if outer.sum_weights else 0)},
            measured,
        )
        caps = self._elastic.eased_caps(levels, archive.scales) | ({_WEIGHT: levels[WEIGHTED_SUM]} if weighs else {})
        inner = stage.within(archive, _WEIGHT, caps, budget=budget)
        inner.prove(floor, objective=inner.objective)
        if known:
            inner.offer(known.plan)
        models = self._models(self._with_eased_demand(roster, levels))
        weight = partial(
            repair_weight, original=self._roster, weights=outer.sum_weights, most=archive.scales[_WEIGHT].highest
        )
        # A few crews on a short cycle make a small direct model, and a large graph once their runs are widened.
        if not weighs and roster.weeks > roster.employees and roster.weeks <= PARAMS.few_rows:
            _check_directly(models.roster, inner)
        else:
            try:
                BranchAndCut(roster, models, {_WEIGHT: weight}).search(inner)
            except TooLargeError:
                _check_directly(models.roster, inner)
        if not any(level for name, level in levels.items() if name != WEIGHTED_SUM):
            outer.reason = archive.reason
        return inner


def _check_directly(roster: IndexedRoster, stage: Stage) -> None:
    """Find any roster or prove that there is none, by the direct model. It does not weigh the changes."""
    from formulations.roster.cp_sat import DirectModel  # OR-Tools loads slowly
    from hybrid.roster.cp_sat import minimise_directly

    minimise_directly(roster, stage, extend=DirectModel.repeat_exact_demand)


def _bound(stage: Stage) -> float:
    return math.inf if stage.settled and not stage.best else stage.bound
