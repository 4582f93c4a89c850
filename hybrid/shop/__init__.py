"""The shop: a job shop and its crew's timetable."""

from formulations.shop.calendar import Calendar, CalendarShift, Downtime
from formulations.shop.crew import Employee, WorkLimit
from formulations.shop.jobs import Alternative, Job, Operation, Setup
from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Shop
from hybrid.shop.generator import generate

__all__ = [
    "Alternative",
    "Assignment",
    "Calendar",
    "CalendarShift",
    "Downtime",
    "Employee",
    "Job",
    "Operation",
    "Setup",
    "Shop",
    "ShopPlan",
    "WorkLimit",
    "generate",
]
