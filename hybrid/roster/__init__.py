"""The roster: rotating shift rosters."""

from formulations.roster.plan import RosterPlan
from formulations.roster.problem import Roster, Shift, WeeklyRest
from hybrid.roster.generator import generate

__all__ = ["Roster", "RosterPlan", "Shift", "WeeklyRest", "generate"]
