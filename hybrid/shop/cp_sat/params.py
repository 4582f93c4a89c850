"""The tuning constants of the `cp-sat` method."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CpSatParams:
    """Sizes are in the parts of `size_of`, which take about 10 kB each during a search."""

    whole_size: int = 5000
    """Up to this size the whole model is searched at once. Beyond it, neighbourhoods come first."""

    largest_size: int = 80_000
    """Beyond this size the whole model is never built, unless the shop is classical."""

    neighbourhood_operations: int = 25
    """The operations that the first neighbourhood frees. It grows when one is searched to its end, and else shrinks."""

    neighbourhood_growth: float = 1.25
    neighbourhood_seconds: float = 3.0


PARAMS = CpSatParams()
