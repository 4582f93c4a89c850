"""The tour's compiled searches: the local search, the Lagrangian heuristic, and the paper's tree search."""

from hybrid.tour.engine import lagrangian, steps, tree
from hybrid.tour.engine.schedule import LIBRARY

__all__ = ["LIBRARY", "lagrangian", "steps", "tree"]
