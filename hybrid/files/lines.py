"""The lines of a public text format."""

import re
from typing import NamedTuple

from formulations.core.errors import Fault, InputError, plural

WHOLE = re.compile(r"([+-]?\d{1,18})(?:\.0*)?")


class Line(NamedTuple):
    number: int
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(Fault(f"line {self.number}", cause))

    def numbers(self, count: int, what: str) -> list[int]:
        values = []
        for word in self.words:
            if not (match := WHOLE.fullmatch(word)) or int(match[1]) < 0:
                raise self.error(f"expected a whole number that is not negative, not {word[:20]!r}")
            values.append(int(match[1]))
        if len(values) != count:
            raise self.error(f"expected {plural(count, 'number')} ({what}), not {len(values)}")
        return values

    @property
    def is_numeric(self) -> bool:
        return all(map(WHOLE.fullmatch, self.words))

    def says(self, heading: str) -> bool:
        return [word.casefold().rstrip(":") for word in self.words] == [heading]


def lines_of(text: str) -> list[Line]:
    """Without comments, which start at #, and without empty lines."""
    split = (Line(number, line.partition("#")[0].split()) for number, line in enumerate(text.split("\n"), 1))
    return [line for line in split if line.words]
