"""Branch-and-cut in SCIP, on any integer program with one rule that is enforced lazily."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, SCIP_RESULT, SCIP_STAGE, Conshdlr, Eventhdlr, Expr, Model
from pyscipopt.scip import ExprCons, Term

from formulations.modelling.integer_program import IntegerProgram
from hybrid.backends.lazy import LazyRule, Listener, Values, whole_bound
from hybrid.backends.watcher import stopped_by
from relaxations.lp import UNBOUNDED

_FIRST = 10  # a priority before that of the handler which branches on fractions
_LAST = -5_000_000  # a priority after that of every built-in handler

# The lazy rule is not in the matrix, so nothing may reason from the matrix being the whole model.
_FOR_A_LAZY_RULE = {
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "constraints/components/maxprerounds": 0,
    "constraints/components/propfreq": -1,
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
}


# The programs here are small and their LPs tight: the tree is cheaper than presolving, cuts or heuristics.
# In a large graph, diving along the LP finds whole flows soonest.
_DEPTH_FIRST = {"nodeselection/restartdfs/stdpriority": 1_000_000}
_DIVING = _DEPTH_FIRST | {"branching/pscost/priority": 100_000, "nodeselection/childsel": "l"}


class Scip:
    """One program loaded into SCIP, to be minimised once."""

    def __init__(self, program: IntegerProgram, rule: LazyRule, listener: Listener) -> None:
        self._program, self._rule, self._listener = program, rule, listener
        self._error: BaseException | None = None
        self._model = model = Model()
        model.hideOutput()
        self._variables = [model.addVar("", "I", *bounds) for bounds in zip(program.lower, program.upper, strict=True)]
        self._terms = [Term(variable) for variable in self._variables]
        for column, priority in program.priorities.items():
            model.chgVarBranchPriority(self._variables[column], priority)
        for row in program.rows:
            model.addCons(self._constraint(*row), "row")
        for cut in rule.known_cuts():
            model.addCons(self._constraint(*cut), "cut", initial=False, check=False, removable=True)

    def _constraint(self, terms: Mapping[int, float], low: float, high: float = UNBOUNDED) -> Any:
        expression = Expr({self._terms[column]: weight for column, weight in terms.items()})
        return ExprCons(expression, low if low > -UNBOUNDED else None, high if high < UNBOUNDED else None)

    def minimise(self, objective: int, seed: int, *, diving: bool, any_will_do: bool, early: bool = False) -> int:
        """Solve, and return the number of nodes. If `early`, the rule is enforced on fractional solutions too."""
        model = self._model
        model.setObjective(self._variables[objective])
        model.setObjlimit(self._program.upper[objective] + 0.5)
        model.setPresolve(SCIP_PARAMSETTING.FAST if diving else SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_FOR_A_LAZY_RULE | (_DIVING if diving else _DEPTH_FIRST if any_will_do else {}))
        model.setParams({"misc/catchctrlc": False, "randomization/randomseedshift": seed})
        handler = _Handler(self)
        priority = _FIRST if early else _LAST
        model.includeConshdlr(
            handler, "lazy", "", enfopriority=priority, chckpriority=_LAST, sepafreq=0, needscons=False
        )
        model.includeEventhdlr(_Events(self), "progress", "")
        try:
            with stopped_by(self._listener, self._interrupt):
                model.optimizeNogil()
            if self._error:
                raise self._error
            if model.getStatus() == "infeasible":
                self._listener.bounded(math.inf)
            else:
                self.report_bound()
            return model.getNNodes()
        finally:
            model.free()

    def _interrupt(self) -> None:
        if self._model.getStage() != SCIP_STAGE.INITSOLVE:  # there it prints an error and raises
            self._model.interruptSolve()

    def guarded(self, callback: Callable[[], Any], failing: Any = None) -> Any:
        """Run a callback. An exception would not leave SCIP, so it is kept for `minimise` to raise."""
        try:
            return failing if self._error else callback()
        except BaseException as error:  # noqa: BLE001
            self._error = error
            self._interrupt()
            return failing

    def report_solution(self) -> None:
        """Pass SCIP's best solution to the listener."""
        values = self._values(self._model.getBestSol())
        self._listener.found([round(values(column)) for column in range(len(self._variables))])
        if not self._listener.remaining:
            self._interrupt()

    def report_bound(self) -> None:
        """Pass SCIP's dual bound to the listener."""
        if not self._model.isInfinity(abs(bound := self._model.getDualbound())):
            self._listener.bounded(whole_bound(bound))

    def _values(self, solution: Any = None) -> Values:
        value, variables = self._model.getSolVal, self._variables
        return lambda column: value(solution, variables[column])

    def lock(self, kind: Any, count: int) -> None:
        """Tell SCIP that moving one of the rule's columns either way may break it."""
        for column in self._rule.columns:
            self._model.addVarLocksType(self._model.getTransformedVar(self._variables[column]), kind, count, count)

    def check(self, solution: Any) -> Any:
        """Whether a solution keeps the rule, as a result for SCIP."""
        return SCIP_RESULT.FEASIBLE if self._rule.holds(self._values(solution)) else SCIP_RESULT.INFEASIBLE

    def separate(self) -> Any:
        """Add the rule's cuts that the LP's solution breaks."""
        cuts = self._rule.cuts(self._values())
        for cut in cuts:
            self._model.addCons(self._constraint(*cut), "cut")
        return SCIP_RESULT.CONSADDED if cuts else SCIP_RESULT.DIDNOTFIND

    def enforce(self) -> Any:
        """If the LP's solution breaks the rule, cut it off, or else branch on the rule's alternatives."""
        if self._rule.holds(self._values()):
            return SCIP_RESULT.FEASIBLE
        if self.separate() == SCIP_RESULT.CONSADDED:
            return SCIP_RESULT.CONSADDED
        for rank, alternative in enumerate(self._rule.alternatives(self._values())):
            child = self._model.createChild(-rank, self._model.getLocalEstimate())
            self._model.addConsNode(child, self._constraint(*alternative), name="branch")
        return SCIP_RESULT.BRANCHED


class _Handler(Conshdlr):
    def __init__(self, scip: Scip) -> None:
        self._scip = scip

    def conscheck(self, _: Any, solution: Any, *__: Any) -> dict[str, Any]:
        return {"result": self._scip.guarded(lambda: self._scip.check(solution), SCIP_RESULT.INFEASIBLE)}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self._scip.guarded(self._scip.enforce, SCIP_RESULT.INFEASIBLE)}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return self.conscheck(None, None)

    def conssepalp(self, *_: Any) -> dict[str, Any]:
        return {"result": self._scip.guarded(self._scip.separate, SCIP_RESULT.DIDNOTRUN)}

    def conslock(self, _: Any, kind: Any, positive: int, negative: int) -> None:
        self._scip.guarded(lambda: self._scip.lock(kind, positive + negative))


class _Events(Eventhdlr):
    def __init__(self, scip: Scip) -> None:
        self._scip = scip

    def eventinit(self) -> None:
        # Not DUALBOUNDIMPROVED: it also fires while an interrupted tree is freed, with bounds that nothing proves.
        for event in (SCIP_EVENTTYPE.BESTSOLFOUND, SCIP_EVENTTYPE.NODESOLVED):
            self.model.catchEvent(event, self)

    def eventexec(self, event: Any) -> None:
        is_solution = event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND
        self._scip.guarded(self._scip.report_solution if is_solution else self._scip.report_bound)
