"""The tuned path: a local search for plans, and the kernel from above and from below for the proof."""

from formulations.modelling.literals import at_least, at_most
from formulations.workload.indexed import IndexedWorkload
from formulations.workload.problem import Workload
from formulations.workload.timeline import Span
from formulations.workload.windows import NestedModel
from hybrid.kernel import TIME_SLICE, Solver, Stop
from hybrid.kernel.exchange import Exchange
from hybrid.search.portfolio import Search, run_portfolio
from hybrid.search.stage import Stage
from hybrid.workload.dispatch import Dispatcher, LocalSearch
from hybrid.workload.first_plan import begin
from hybrid.workload.realising import pieces_within, rests_that_fit, widest_misfit

_MOST_ORDERED_PAIRS = 13_000  # 50 jobs on 10 operators
_MOST_WINDOWS = 600  # of one operator: propagation grows with their square
_MOST_PROVERS = 4
_HEAD_START = 3  # turns of local search


class Auto:
    """The default method for workloads."""

    def __init__(self, problem: Workload) -> None:
        self._workload = IndexedWorkload(problem)

    def minimise(self, stage: Stage) -> None:
        """Start from a greedy plan, and run the local search beside the bounding and the provers."""
        begin(self._workload, stage)
        if stage.remaining:
            run_portfolio(stage, [self._improve(stage), self._bound(stage)])

    def _ends(self, stage: Stage) -> list[int]:
        return [mine[-1][1] for mine in self._workload.pieces_of(stage.archive.candidates[-1].plan)]

    def _improve(self, stage: Stage) -> Search:
        """Local search, which the provers join. The longer it finds nothing, the fewer turns it takes."""
        workload, search = self._workload, LocalSearch(self._workload, stage.budget.seed)
        search.start_from(self._ends(stage))
        provable, turn, gained_at = workload.pair_count <= _MOST_ORDERED_PAIRS, 0, 0
        while True:
            turn += 1
            cutoff = stage.archive.candidates[-1].steps["makespan"] - 1
            if pieces := search.advance(cutoff, max(stage.bound, stage.cutoff if not stage.best else 0)):
                stage.offer(workload.plan(pieces))
                gained_at = search.coolings
            yield self._provers(stage) if provable and turn == _HEAD_START + workload.pair_count // 200 else None
            for _ in range(min(20, (search.coolings - gained_at) // 2) if provable else 0):
                yield None

    def _bound(self, stage: Stage) -> Search:
        """Bisect for the least makespan that propagation alone does not refute."""
        if max(map(len, self._workload.tasks_of)) > _MOST_WINDOWS:
            return
        model = NestedModel(self._workload, stage.cutoff, ordered=False)
        solver, unrefuted = Solver(model.model), stage.cutoff + 1
        solver.kernel.manual = 1
        while stage.bound < unrefuted:
            solver.assume([at_most(model.makespan, target := (stage.bound + unrefuted - 1) // 2)])
            if solver.search(0) is Stop.PAUSED:
                unrefuted = target
            else:
                stage.prove(target + 1, objective="makespan")
            yield None

    def _provers(self, stage: Stage) -> Search:
        model, exchange = NestedModel(self._workload, stage.cutoff, ordered=True), Exchange()
        for index in range(max(2, min(_MOST_PROVERS, stage.budget.threads))):
            yield self._prove(stage, model, exchange, index)

    def _prove(self, stage: Stage, model: NestedModel, exchange: Exchange, index: int) -> Search:
        """The second prover raises the bound in steps. The others look just below the best plan."""
        solver, aimed_at, assumed = Solver(model.model, seed=stage.budget.seed + index), None, -1
        exchange.join(solver)
        while True:
            if (best := stage.archive.candidates[-1]) is not aimed_at:
                solver.set_phase(*model.times_in(self._workload.pieces_of(best.plan)))
                solver.require(at_most(model.makespan, stage.cutoff))
                aimed_at = best
            exchange.trade(solver)
            if not stage.bound <= assumed <= stage.cutoff or index != 1:
                assumed = stage.bound + (stage.cutoff - stage.bound) // 3 if index == 1 else stage.cutoff
                solver.assume([at_most(model.makespan, assumed)] if assumed < stage.cutoff else [])
            stop = solver.search(TIME_SLICE)
            stage.archive.count(nodes=solver.kernel.nodes)
            solver.kernel.nodes = 0
            if stop is Stop.SOLVED:
                self._realise(stage, model, solver)
            elif stop is not Stop.SPENT:
                stage.prove(assumed + 1 if stop is Stop.REFUTED else stage.cutoff + 1, objective="makespan")
            yield None

    def _realise(self, stage: Stage, model: NestedModel, solver: Solver) -> None:
        workload, starts, ends = self._workload, solver.lower[model.starts].tolist(), solver.lower[model.ends].tolist()
        pieces: list[list[Span]] = Dispatcher.of(workload).schedule(ends)
        if max(mine[-1][1] for mine in pieces) > max(ends):  # working whenever allowed is not always best
            for operator, tasks in enumerate(workload.tasks_of):
                windows = [(starts[task], workload.duration[task], ends[task]) for task in tasks]
                if (rests := rests_that_fit(workload, operator, windows)) is None:
                    misfit = widest_misfit(workload, operator, windows, model.horizon).items()
                    sooner = [at_most(model.starts[tasks[i]], window[0] - 1) for i, window in misfit]
                    solver.add_clauses(
                        [sooner + [at_least(model.ends[tasks[i]], window[2] + 1) for i, window in misfit]]
                    )
                    return
                for task, mine in zip(tasks, pieces_within(windows, rests), strict=True):
                    pieces[task] = mine
        stage.offer(workload.plan(pieces))
