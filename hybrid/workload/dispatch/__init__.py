"""Schedules from priorities, and a local search over those."""

from hybrid.workload.dispatch.annealing import LIBRARY
from hybrid.workload.dispatch.search import Dispatcher, LocalSearch, working_hours

__all__ = ["LIBRARY", "Dispatcher", "LocalSearch", "working_hours"]
