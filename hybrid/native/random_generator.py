"""Random numbers for compiled code: the minimal standard generator of Park and Miller."""

from hybrid.native.library import compiled
from hybrid.native.structs import Struct

_MODULUS = 2147483647


class RandomGenerator(Struct):
    state: int


def seeded_generator(seed: int) -> RandomGenerator:
    return RandomGenerator(state=1 + seed % (_MODULUS - 1))


@compiled
def below(rng: RandomGenerator, count: int) -> int:
    rng.state = rng.state * 48271 % _MODULUS
    return rng.state % count


@compiled
def uniform(rng: RandomGenerator) -> float:
    """Above 0 and below 1."""
    return below(rng, _MODULUS) / _MODULUS
