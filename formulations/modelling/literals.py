"""Variables and statements about their bounds, packed into whole numbers.

A *term* is a variable or its negative, so an upper bound is the lower bound of the opposite term.
A *literal* says that a term is at least some value. Variable 0 is the constant zero.
"""

TERM_BITS = 24
TERM_MASK = (1 << TERM_BITS) - 1


def minus(term: int) -> int:
    return term ^ 1


def at_least(term: int, value: int) -> int:
    return (value << TERM_BITS) | term


def at_most(term: int, value: int) -> int:
    return at_least(minus(term), -value)


def term_of(literal: int) -> int:
    return literal & TERM_MASK


def value_of(literal: int) -> int:
    return literal >> TERM_BITS


def negated(literal: int) -> int:
    return at_least(minus(term_of(literal)), 1 - value_of(literal))


def on(boolean: int) -> int:
    return at_least(boolean, 1)


def off(boolean: int) -> int:
    return at_most(boolean, 0)


ZERO = 0
TRUE = at_least(ZERO, 0)
FALSE = negated(TRUE)
