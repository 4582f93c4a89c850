"""The whole shop, schedule and timetable, as one OR-Tools model."""

from formulations.shop.models.cp_sat.model import CpSatModel
from formulations.shop.models.cp_sat.size import size_of

__all__ = ["CpSatModel", "size_of"]
