"""Which value of the objective a prover asks for in each slice of its work."""

from dataclasses import dataclass

from hybrid.kernel.solver import Stop


@dataclass(frozen=True)
class TargetParams:
    """How the slices are shared out."""

    bisection_slices: int = 2  # bisection goes on while it gets an answer within this many
    first_probe: int = 75  # from this slice on, part of each cycle goes to destructive bounding
    cycle: int = 25
    probing_slices: int = 5


class Targets:
    """Chooses between three targets, none above the highest value that is worth finding.

    Bisection comes first, and again after each solution, so that an easy search does not creep down a unit at a time.
    Then comes the highest value itself, whose refutation is the whole proof. A share of the time goes to destructive
    bounding: targets just above the bound, in strides that grow while they are refuted.
    """

    def __init__(self, params: TargetParams) -> None:
        self._params = params
        self._patience = params.bisection_slices
        self._stride = 1
        self._probing = False
        self._gap = 0  # from the last target to the highest

    def next(self, turn: int, bound: int, highest: int) -> int:
        """The target for the slice with this number."""
        params, was_probing, target = self._params, self._probing, highest
        self._probing = turn > params.first_probe and turn % params.cycle >= params.cycle - params.probing_slices
        if self._probing:
            target = min(highest, bound + self._stride - 1)
        elif self._patience:
            target = min(highest, (bound + highest) // 2)
        if was_probing and not self._probing:
            self._stride = max(1, self._stride // 4)
        self._gap = highest - target
        return target

    def record(self, stop: Stop) -> None:
        """Take note of how the slice ended."""
        if self._probing and stop is Stop.REFUTED:
            self._stride = max(2 * self._stride, self._gap // 8)
        elif stop is Stop.SPENT:
            self._patience = max(0, self._patience - 1)
        else:
            self._patience = self._params.bisection_slices
