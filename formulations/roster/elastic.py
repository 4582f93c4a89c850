"""The weight of a repair, as a column of a circulation model that was built with wider rules."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import groupby, product

from formulations.core.errors import pointer
from formulations.roster.circulation import Circulation
from formulations.roster.network import UNFILLED, Arc
from formulations.roster.problem import Roster
from formulations.roster.soft_constraints import demand_names

_SWITCHES, _DEMAND = 6, 5  # branching priorities


def repair_weight(model: Circulation, original: Roster, weights: Mapping[str, int], most: int) -> int:
    """Add a column for the weight of the changes to demand and runs, and return it.

    `weights` are for a step of each soft constraint, by name. A run cut into several arcs is not charged for, so
    the column may fall short of the true weight.
    """
    terms = dict(_demand_steps(model, original, weights)) | dict(_run_steps(model, original, weights))
    return model.program.total(terms, most)


def _demand_steps(model: Circulation, original: Roster, weights: Mapping[str, int]) -> Iterator[tuple[int, int]]:
    """One change serves a weekday in every week of the period, so an exact demand stays the same in them all."""
    program, roster = model.program, model.roster
    for (symbol, shift), weekday in product(enumerate(original.shifts), range(7)):
        fewest, most = shift.demand[weekday], shift.most[weekday]
        fewer = program.column(fewest - roster.fewest[symbol][weekday], priority=_DEMAND)
        more = program.column(max(0, roster.most[symbol][weekday] - most), priority=_DEMAND)
        for day in range(weekday, roster.period, 7):
            people = model.demand[symbol, day]
            if shift.max_demand:
                program.row({**people, fewer: 1}, low=fewest)
                program.row({**people, more: -1}, high=most)
            else:
                program.row({**people, fewer: 1, more: -1}, fewest, fewest)
        lowering, raising = demand_names(symbol, shift, weekday)
        yield fewer, weights.get(lowering, 0)
        yield more, weights.get(raising, 0)


def _run_steps(model: Circulation, original: Roster, weights: Mapping[str, int]) -> Iterator[tuple[int, int]]:
    rules = {symbol: (pointer("shifts", symbol, "run"), shift.run) for symbol, shift in enumerate(original.shifts)}
    rules |= {model.roster.off: ("/off_run", original.off_run), UNFILLED: ("/work_run", original.work_run)}
    # By soft constraint and level: the columns that need it, with the lengths of their runs.
    needing = defaultdict[str, defaultdict[int, dict[int, int]]](lambda: defaultdict(dict))
    for column, part in model.parts():
        for symbol, run in () if isinstance(part, Arc) and part.partial else groupby(part.days):
            (path, (shortest, longest)), length = rules[symbol], len(list(run))
            if length < shortest:
                needing[f"{path}/0-"][shortest - length][column] = length
            elif length > longest:
                needing[f"{path}/1+"][length - longest][column] = length
    for name, by_level in needing.items():
        below, previous = 0, None
        for level, lengths in sorted(by_level.items()):
            opened = model.program.column(1, priority=_SWITCHES)
            model.program.row({**lengths, opened: -7 * model.roster.weeks}, high=0)
            if previous is not None:
                model.program.row({opened: 1, previous: -1}, high=0)
            yield opened, weights.get(name, 0) * (level - below)
            below, previous = level, opened
