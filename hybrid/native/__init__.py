"""Hot loops written in Python, compiled once by numba and then loaded without it.

Importing numba and reading its cache takes most of a second, which is longer than most solves. So a
`Library` keeps its machine code in one object file, built by a child process that a time limit can stop.
Compiled functions take whole numbers, floats and `Struct`s, allocate nothing and release the GIL.
"""

from hybrid.native.child import BuildError
from hybrid.native.library import Library, compiled
from hybrid.native.random_generator import RandomGenerator, below, seeded_generator, uniform
from hybrid.native.structs import Floats, Ints, Struct, floats, ints

__all__ = [
    "BuildError",
    "Floats",
    "Ints",
    "Library",
    "RandomGenerator",
    "Struct",
    "below",
    "compiled",
    "floats",
    "ints",
    "seeded_generator",
    "uniform",
]
