"""How numbers, names and lists look in a cell."""

import json
import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from decimal import Decimal
from typing import Any, NamedTuple

from formulations.core.dates import Dates
from formulations.core.errors import Fault, unknown
from formulations.shop.data.timeline import Shift
from hybrid.files.tables.sheets import Offer, folded, keyword, trimmed

_QUOTED = r'"(?:[^"\\]|\\.)*"'
_YES, _NO = ("yes", "y", "true", "1", "x", "on"), ("no", "n", "false", "0", "off")


@dataclass
class Context:
    """What the cells of one workbook share."""

    dates: Dates | None = None
    decimal_commas: bool = False
    spellings: defaultdict[str, dict[str, str]] = field(default_factory=lambda: defaultdict(dict))  # by sort of name
    weeks: int = 1  # a tour's, once that setting has been read or shown
    unit: int | None = None  # the minutes in a shop's or a workload's unit of time, if that is set
    shifts: Sequence[Shift] = ()  # a shop's, in its units, when they are shown
    is_first_layout: bool = False  # the workbook may have been made for the first release
    declared: set[str] = field(default_factory=set)  # the sorts of name that a table lists in full
    notices: list[str] = field(default_factory=list)  # on how the current cell was read; the reader adds its place
    noticed: list[Fault] = field(default_factory=list)  # every notice so far, with its place

    def notice(self, place: str, cause: str) -> None:
        """Note that something which could change the plan was guessed or passed over."""
        self.noticed.append(Fault(place, cause))

    def know(self, sort: str, names: Iterable[str]) -> None:
        """Let these spellings stand for any others that differ only in case or spaces."""
        for each in names:
            self.spellings[sort].setdefault(folded(each), each)


class Form(NamedTuple):
    """How a value is read from a cell, and shown in one. `read` raises ValueError with the cause."""

    read: Callable[[Any, Context], Any]
    show: Callable[[Any, Context], Any] = lambda value, _: value
    is_length: bool = False  # of time, so its column's heading may give a unit
    offer: Offer | None = None  # its drop-down list


class Exact(str):
    """A name that was given in double quotes, and so is never taken for a list."""


def text_of(value: Any) -> str:
    """A cell's text. A number counts as its digits."""
    if isinstance(value, date | time | timedelta):
        raise ValueError(f"expected text, but the cell holds the date or time {value}; format it as text")
    return str(int(value)) if isinstance(value, float) and value.is_integer() else trimmed(str(value))


def number_of(value: Any, context: Context) -> Decimal:
    """A cell's number, with a decimal point or comma. One that could be read in two ways is refused."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(f"expected a number, not {value}")
    if not isinstance(value, str):
        return Decimal(f"{value:.15g}")  # as Excel shows it
    text = unicodedata.normalize("NFKC", trimmed(value)).replace("\u2212", "-")
    if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}{'[.,]' if context.decimal_commas else ','}\d{{3}}", text):
        raise ValueError(
            f"{text} could have a decimal or a thousands separator; write {re.sub('[.,]', '', text)} or {text}0"
        )
    if grouped := re.fullmatch(r"[+-]?\d{1,3}([., '])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?", text):
        lone = text.count(grouped[1]) == 1 and grouped[1] in ".," and len(re.findall("[.,]", text)) == 1
        text = text if lone else text.replace(grouped[1], "")
    if not re.fullmatch(r"[+-]?(?:\d{1,30}[.,]?\d{0,30}|[.,]\d{1,30})(?:[eE][+-]?\d{1,2})?", text):
        raise ValueError(f"expected a number, not {text[:40]!r}")
    return Decimal(text.replace(",", "."))


def whole_of(value: Any, context: Context) -> int:
    """A cell's whole number."""
    if not (number := number_of(value, context)).is_finite() or number != int(number):
        raise ValueError(f"expected a whole number, not {value}")
    return int(number)


def _truth(value: Any, _: Context) -> bool:
    if (word := keyword(text_of(value))) not in (*_YES, *_NO):
        raise ValueError(f"expected yes or no, not {str(value)[:40]!r}")
    return word in _YES


def name(sort: str, *, reserved: str = "") -> Form:
    """Spellings that differ only in case or spaces are one name. A name in double quotes is taken exactly."""

    def read(value: Any, context: Context) -> str:
        if re.fullmatch(_QUOTED, text := text_of(value)):
            try:
                context.know(sort, [exact := json.loads(text)])
            except ValueError:
                return text
            return Exact(exact)
        return context.spellings[sort].setdefault(folded(text), text)

    def show(value: str, context: Context) -> str:
        context.know(sort, [value])
        visible = value.isprintable() or all(map(_is_typed, value))
        plain = visible and value == trimmed(value) == context.spellings[sort][folded(value)]
        has_marks = any(mark in value for mark in reserved + "\n" * bool(reserved))
        if plain and value and value[0] != '"' and not has_marks and "_x" not in value:
            return value
        return json.dumps(value, ensure_ascii=not visible).replace("_x", "_\\u0078")  # Excel's own escape

    return Form(read, show)


def _is_typed(character: str) -> bool:
    """Whether people type this in a name: any space, a line break, or a joiner as Persian has."""
    return character.isprintable() or character in "\n\u200c\u200d" or unicodedata.category(character) == "Zs"


def items_of(value: Any, separators: str) -> list[Any]:
    """The items of a list in a cell. Separators inside double quotes do not count."""
    if not isinstance(value, str):
        return [value]
    return [item for item in map(trimmed, re.findall(rf"(?:{_QUOTED}|[^{separators}])+", value)) if item]


def listed(form: Form, separators: str = ",;\n", joint: str = ", ") -> Form:
    """The form of a list of such values."""
    return Form(
        lambda value, context: [form.read(item, context) for item in items_of(value, separators)],
        lambda values, context: joint.join(str(form.show(item, context)) for item in values) or None,
    )


def names(sort: str) -> Form:
    """The form of a list of names."""
    return listed(name(sort, reserved=',;"('))


def choice(what: str, known: Iterable[str]) -> Form:
    """The form of one of some known words."""
    by_keyword = {keyword(each): each for each in known}

    def read(value: Any, _: Context) -> str:
        if keyword(value) not in by_keyword:
            raise ValueError(unknown(what, str(value), by_keyword.values()))
        return by_keyword[keyword(value)]

    return Form(read)


WHOLE = Form(whole_of)
AMOUNT = Form(number_of)
TEXT = Form(lambda value, _: text_of(value))
YES_OR_NO = Form(_truth, lambda value, _: "yes" if value else None, offer=("yes", "no"))
