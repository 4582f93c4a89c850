"""What a shop's plan means for its planner. `facts` works that out, and every format shows it from there."""

from hybrid.reports.shop.appointments import appointments
from hybrid.reports.shop.terminal import plan_lines
from hybrid.reports.shop.words import overview

__all__ = ["appointments", "overview", "plan_lines"]
