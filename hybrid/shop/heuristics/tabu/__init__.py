"""Tabu search for the makespan of the machines alone."""

from hybrid.shop.heuristics.tabu.moves import LIBRARY
from hybrid.shop.heuristics.tabu.search import TabuSearch

__all__ = ["LIBRARY", "TabuSearch"]
