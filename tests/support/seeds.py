"""How many seeded cases a test draws."""

import os

DEPTH = int(os.environ.get("HYBRID_EXAMPLES", "1"))


def seeds(count, first=0):
    """This many seeds, times HYBRID_EXAMPLES."""
    return range(first, first + count * DEPTH)
