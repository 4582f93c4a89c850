"""Random numbers for compiled code: the minimal standard generator of Park and Miller."""

from hybrid.native.library import compiled
from hybrid.native.structs import Struct

_MODULUS = 2147483647


class Dice(Struct):
    state: int


def seeded_dice(seed: int) -> Dice:
    return Dice(state=1 + seed % (_MODULUS - 1))


@compiled
def below(dice: Dice, count: int) -> int:
    dice.state = dice.state * 48271 % _MODULUS
    return dice.state % count


@compiled
def uniform(dice: Dice) -> float:
    """Above 0 and below 1."""
    return below(dice, _MODULUS) / _MODULUS
