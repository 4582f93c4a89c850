"""The shop: a job shop and its crew's timetable."""

from formulations.shop.plan import Assignment, ShopPlan
from formulations.shop.problem import Downtime, Employee, Job, Operation, Shop, WorkLimit
from hybrid.shop.generator import generate

__all__ = ["Assignment", "Downtime", "Employee", "Job", "Operation", "Shop", "ShopPlan", "WorkLimit", "generate"]
