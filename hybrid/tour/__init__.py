"""The tour: fixed tasks over one or more weeks, shared fairly among the employees."""

from formulations.tour.plan import TourPlan
from formulations.tour.problem import Breaks, Employee, EmployeeRules, Rules, Task, Tour
from hybrid.tour.generator import generate, generate_ward

__all__ = ["Breaks", "Employee", "EmployeeRules", "Rules", "Task", "Tour", "TourPlan", "generate", "generate_ward"]
