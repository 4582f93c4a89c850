"""The tour: a week of fixed tasks, shared fairly."""

from formulations.tour.plan import TourPlan
from formulations.tour.problem import Breaks, Employee, Rules, Task, Tour
from hybrid.tour.generator import generate

__all__ = ["Breaks", "Employee", "Rules", "Task", "Tour", "TourPlan", "generate"]
