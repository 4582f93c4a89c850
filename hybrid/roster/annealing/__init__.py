"""Mugdan's Pareto simulated annealing, compiled."""

from hybrid.roster.annealing.search import Annealer
from hybrid.roster.annealing.steps import LIBRARY

__all__ = ["LIBRARY", "Annealer"]
