"""Ruin and recreate: simulated annealing on a whole plan, machines and crew together, for any shop.

Each iteration takes some related operations out of the plan and puts them back, one at a time, where they cost least.
The rest of the plan stays where it is, so an iteration takes no longer on a large shop than on a small one. The scheme
follows Christiaens and Vanden Berghe's string removals for vehicle routing.
"""

from hybrid.shop.heuristics.ruin_recreate import annealing, loading, tidying
from hybrid.shop.heuristics.ruin_recreate.state import LIBRARY

__all__ = ["LIBRARY", "annealing", "loading", "tidying"]
