"""Random numbers for compiled code: the minimal standard generator of Park and Miller."""

from hybrid.native.library import compiled
from hybrid.native.structs import Struct

_MODULUS = 2147483647


class RandomGenerator(Struct):
    """The generator's state, which is never 0."""

    state: int


def seeded_generator(seed: int) -> RandomGenerator:
    """A generator that gives the same numbers for the same seed."""
    return RandomGenerator(state=1 + seed % (_MODULUS - 1))


@compiled
def below(rng: RandomGenerator, count: int) -> int:
    """A whole number from 0 to `count - 1`."""
    rng.state = rng.state * 48271 % _MODULUS
    return rng.state % count


@compiled
def uniform(rng: RandomGenerator) -> float:
    """A number above 0 and below 1."""
    return below(rng, _MODULUS) / _MODULUS
