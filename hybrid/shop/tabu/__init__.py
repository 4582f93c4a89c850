"""Tabu search for the makespan of the machines alone."""

from hybrid.shop.tabu.moves import LIBRARY
from hybrid.shop.tabu.search import TabuSearch

__all__ = ["LIBRARY", "TabuSearch"]
