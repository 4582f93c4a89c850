"""The propagation kernel: compiled lazy clause generation over the bounds of whole numbers."""

from hybrid.kernel.engine.library import LIBRARY
from hybrid.kernel.solver import TIME_SLICE, Solver, Stop

__all__ = ["LIBRARY", "TIME_SLICE", "Solver", "Stop"]
