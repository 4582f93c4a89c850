"""The circulation model's LP relaxation, without connectivity."""

import math
from collections.abc import Mapping

import numpy as np

from formulations.core.errors import InputError, unknown
from formulations.modelling.relaxation import LinkedLp
from formulations.roster.indexed import IndexedRoster
from formulations.roster.memory import Memory
from formulations.roster.network import TooLargeError
from formulations.roster.problem import Roster
from hybrid.roster.models import TOO_LARGE, Models
from hybrid.search.budget import Budget


def root_relaxation(roster: Roster, formulation: str, objective: str, caps: Mapping[str, int]) -> LinkedLp | None:
    """Build the LP, or return None if the caps leave no roster.

    A cap on the gap is kept exactly, and one on the spread as far as it limits the working weekends.
    """
    if formulation != "circulation":
        raise InputError(unknown("formulation", formulation, ["circulation"]))
    if objective in ("weekend_gap", "weekend_spread"):
        raise InputError(f"{objective} is not linear, so it can be a cap of the relaxation but not its objective")
    weeks, gap, rule = roster.weeks, caps["weekend_gap"], roster.weekly_rest
    if min(caps.values()) < 0 or not gap:
        return None
    memory = Memory(gap - 1 if gap <= weeks else 0, gap <= weeks, rule.span if rule else 0)
    try:
        model = Models(IndexedRoster.of(roster)).build(memory, Budget(math.inf))
    except TooLargeError:
        raise InputError(TOO_LARGE) from None
    if model is None:
        return None
    for name, column in model.totals.items():
        model.program.limit(column, caps[name])
    model.program.limit(model.totals["working_weekends"], caps["weekend_spread"] // weeks**2)
    unlinked = np.zeros(0, np.int64)
    return LinkedLp(model.program.relaxed(model.totals[objective]), unlinked, unlinked, model.labels)
