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
    wide_gap: float = 0.04  # while the bound is further than this share below, the whole proof is a long way off
    probing_slices_if_wide: int = 17
    first_wide_probe: int = 0  # the slice from which a wide gap gets that many
    first_stride: float = 1 / 8  # as a share of the gap
    least_patience: int = 4  # the slices that a probe gets, before a lower one is tried
    patience: float = 0.3  # or, if that is more, this share of all that probes have had


class Targets:
    """Chooses between three targets, none above the highest value that is worth finding.

    Bisection comes first, and again after each answer, so that an easy search does not creep down a unit at a time.
    Then comes the highest value itself, whose refutation is the whole proof. A share of the time goes to destructive
    bounding: *probes* a stride above the bound. The stride grows while they are refuted quickly, and shrinks when one
    takes too long.
    """

    def __init__(self, params: TargetParams, solver: Solver) -> None:
        self._params, self._kernel = params, solver.kernel
        self._answered_at = 0  # the conflicts up to the last answer
        self._is_probing = False
        self._probe = -1
        self._stride = 0
        self._slices_on_probe = 0
        self._slices_on_all = 0

    def next(self, bound: int, highest: int) -> int:
        """The target for the solver's next slice."""
        params, turn, gap = self._params, self._kernel.work // TIME_SLICE, highest - bound
        is_wide = gap > params.wide_gap * highest and turn >= params.first_wide_probe
        probing = params.probing_slices_if_wide if is_wide else params.probing_slices
        self._is_probing = turn > params.first_probe and turn % params.cycle >= params.cycle - probing
        if self._is_probing:
            if not bound <= self._probe <= highest:
                self._stride = max(1, min(self._stride or int(params.first_stride * gap), gap // 2))
                self._probe = min(highest, bound + self._stride - 1)
                self._slices_on_probe = 0
            return self._probe
        if self._kernel.fails < self._answered_at + params.bisection_conflicts:
            return min(highest, (bound + highest) // 2)
        return highest

    def record(self, stop: Stop) -> None:
        """Take note of how the slice ended."""
        params = self._params
        if not self._is_probing:
            if stop is not Stop.SPENT:
                self._answered_at = self._kernel.fails
            return
        self._slices_on_probe += 1
        self._slices_on_all += 1
        patience = max(params.least_patience, params.patience * self._slices_on_all)
        if stop is Stop.REFUTED and 4 * self._slices_on_probe <= patience:
            self._stride *= 2
        elif stop is Stop.SPENT and self._slices_on_probe > patience and self._stride > 1:
            self._stride //= 2
            self._probe = -1
