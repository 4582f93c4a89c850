"""Which value of the objective a prover asks for in each slice of its work."""

from dataclasses import dataclass

from hybrid.kernel.solver import TIME_SLICE, Solver, Stop


@dataclass(frozen=True)
class TargetParams:
    """How the slices are shared out."""

    bisection_conflicts: int = 300  # bisection goes on while it gets an answer within this many
    first_probe: int = 75  # from this slice on, part of each cycle goes to destructive bounding
    cycle: int = 25
    probing_slices: int = 5


class Targets:
    """Chooses between three targets, none above the highest value that is worth finding.

    Bisection comes first, and again after each solution, so that an easy search does not creep down a unit at a time.
    Then comes the highest value itself, whose refutation is the whole proof. A share of the time goes to destructive
    bounding: targets just above the bound, in strides that grow while they are refuted.
    """

    def __init__(self, params: TargetParams, solver: Solver) -> None:
        self._params, self._kernel = params, solver.kernel
        self._answered_at = 0  # the conflicts up to the last answer
        self._stride = 1
        self._probing = False
        self._gap = 0  # from the last target to the highest

    def next(self, bound: int, highest: int) -> int:
        """The target for the solver's next slice."""
        turn = self._kernel.work // TIME_SLICE
        params, was_probing, target = self._params, self._probing, highest
        self._probing = turn > params.first_probe and turn % params.cycle >= params.cycle - params.probing_slices
        if self._probing:
            target = min(highest, bound + self._stride - 1)
        elif self._kernel.fails < self._answered_at + params.bisection_conflicts:
            target = min(highest, (bound + highest) // 2)
        if was_probing and not self._probing:
            self._stride = max(1, self._stride // 4)
        self._gap = highest - target
        return target

    def record(self, stop: Stop) -> None:
        """Take note of how the slice ended."""
        if self._probing and stop is Stop.REFUTED:
            self._stride = max(2 * self._stride, self._gap // 8)
        elif stop is not Stop.SPENT:
            self._answered_at = self._kernel.fails
