"""Work that may pause: an operation in one of its modes, or its set-up."""

from collections.abc import Sequence
from typing import NamedTuple

from ortools.sat.python.cp_model import CpModel, IntervalVar, IntVar, LinearExpr, LinearExprT

from formulations.shop.data.timeline import Interval, Stretch
from relaxations.lp import Ints


class Part(NamedTuple):
    """What is worked within one stretch of open time."""

    stretch: Stretch
    is_worked: IntVar
    amount: IntVar


class PausableWork:
    """Work of some length, done between a start and an end in any of the given stretches.

    It may pause only at edges, so it fills each stretch that it uses but its first and last. Outside a pool, to work
    more of a staffed stretch costs nothing. So there it is enough that the amounts fit, and `pieces` fills them up.
    """

    def __init__(
        self,
        model: CpModel,
        stretches: Sequence[Stretch],
        span: tuple[LinearExpr, LinearExpr],
        length: LinearExprT,
        longest: int,
    ) -> None:
        self._model = model
        self._start, self._end = span
        self._piece_starts: list[IntVar] = []
        self.parts = [self._part(stretch, longest) for stretch in stretches]
        model.add(LinearExpr.sum([part.amount for part in self.parts]) == length)

    def _part(self, stretch: Stretch, longest: int) -> Part:
        model = self._model
        most = min(longest, stretch.end - stretch.start)
        is_worked = model.new_bool_var("")
        amount = model.new_int_var(0, most, "")
        model.add(amount >= is_worked)
        model.add(amount <= most * is_worked)
        model.add(self._start + amount <= stretch.end).only_enforce_if(is_worked)
        model.add(self._end - amount >= stretch.start).only_enforce_if(is_worked)
        return Part(stretch, is_worked, amount)

    def exact_intervals(self) -> list[IntervalVar]:
        """Place each part in time, as a pool needs.

        A piece begins at the later of the work's start and the stretch's, and likewise ends. Each interval has
        variables of its own: see the note on OR-Tools in `timetable.py`.
        """
        model, intervals = self._model, []
        for (opens, closes, _), is_worked, amount in self.parts:
            start = model.new_int_var(opens, closes, "")
            end = model.new_int_var(opens, closes, "")
            model.add(start + amount == end)
            is_first = model.new_bool_var("")
            is_last = model.new_bool_var("")
            model.add_implication(is_first, is_worked)
            model.add_implication(is_last, is_worked)
            model.add(start == self._start).only_enforce_if(is_first)
            model.add(end == self._end).only_enforce_if(is_last)
            model.add(start == opens).only_enforce_if(~is_first)
            model.add(self._start < opens).only_enforce_if(is_worked, ~is_first)
            model.add(end == closes).only_enforce_if(is_worked, ~is_last)
            model.add(self._end > closes).only_enforce_if(is_worked, ~is_last)
            self._piece_starts.append(start)
            intervals.append(model.new_optional_interval_var(start, amount, end, is_worked, ""))
        return intervals

    def part_at(self, time: int) -> Part | None:
        """The part whose stretch holds this moment."""
        return next((part for part in self.parts if part.stretch.start <= time < part.stretch.end), None)

    def pieces(self, values: Ints, start: int, end: int, *, backwards: bool = False) -> list[Interval]:
        """The pieces in a solution, given the span there. They fill it from its start, or `backwards` from its end."""
        amounts = [values.item(part.amount.index) for part in self.parts]
        if self._piece_starts:
            starts = [values.item(variable.index) for variable in self._piece_starts]
            return [(begins, begins + amount) for begins, amount in zip(starts, amounts, strict=True) if amount]
        stretches = [part.stretch for part, amount in zip(self.parts, amounts, strict=True) if amount]
        left, pieces = sum(amounts), []
        for stretch in reversed(stretches) if backwards else stretches:
            opens, closes = max(start, stretch.start), min(end, stretch.end)
            amount = min(left, closes - opens)
            if amount:
                pieces.append((closes - amount, closes) if backwards else (opens, opens + amount))
            left -= amount
        return sorted(pieces)
