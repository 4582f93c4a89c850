"""The tour's compiled searches: the local search, and the paper's tree search."""

from hybrid.tour.engine import steps, tree
from hybrid.tour.engine.schedule import LIBRARY

__all__ = ["LIBRARY", "steps", "tree"]
