"""Tabu search with path relinking, for the makespan of machines that are always open and need no crew."""

from hybrid.shop.heuristics.tabu.moves import LIBRARY
from hybrid.shop.heuristics.tabu.search import TabuSearch

__all__ = ["LIBRARY", "TabuSearch"]
