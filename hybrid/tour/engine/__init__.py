"""The tour's compiled searches: the local search, and the paper's tree."""

from hybrid.tour.engine import tree, walking
from hybrid.tour.engine.week import LIBRARY

__all__ = ["LIBRARY", "tree", "walking"]
