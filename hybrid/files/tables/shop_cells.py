"""How the shop's needs, costs, alternatives and pieces look in a cell."""

import re
from typing import Any

from hybrid.files.tables.forms import AMOUNT, WHOLE, Context, Form, items_of, listed, name, whole_of
from hybrid.files.tables.sheets import keyword

SKILL = name("skill", reserved=',;:"')
MACHINE = name("machine")
EMPLOYEE = name("employee")
FAMILY = name("job")  # a job's name is the default family of its operations
SHIFT = name("shift", reserved=',;:"')

_NONE = "none"  # an empty list, where a blank means the default
_LISTED_MACHINE = name("machine", reserved=',;:"()')
_LISTED_SKILL = name("skill", reserved=',;:"()')
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_BRACKETED = rf"\((?:{_QUOTED}|[^)])*+\)"
_ALTERNATIVE = re.compile(rf"({_QUOTED}|[^:(]+)\s*(?::([^(]+))?({_BRACKETED})?")


def _or_none(form: Form) -> Form:
    """For a list that may be empty as well as absent."""
    return Form(
        lambda value, context: [] if keyword(value) == _NONE else form.read(value, context),
        lambda items, context: form.show(items, context) if items else _NONE,
    )


def _pairs(value: Any, label: Form, context: Context, example: str) -> dict[str, Any]:
    """From `name: number` items, the numbers by name. A number is None where it is left out."""
    if isinstance(value, str) and '"' not in value:
        value = re.sub(r"(:\s*\d+),(\d\d?)(?=\s*(?:[,;\n]|$))", r"\1.\2", value)  # a decimal comma
    pairs: dict[str, Any] = {}
    for item in items_of(value, ",;\n"):
        text, *numbers = items_of(item, ":") or [""]
        key = label.read(text, context)
        if len(numbers) > 1 or key in pairs:
            raise ValueError(f"expected each {example}, not {str(value)[:40]!r}")
        pairs[key] = AMOUNT.read(numbers[0], Context()) if numbers else None
    return pairs


def _needs(skill: Form) -> Form:
    def read(value: Any, context: Context) -> dict[str, Any]:
        pairs = _pairs(value, skill, context, "skill once, as in 'sawing, lifting: 2'")
        return {key: 1 if people is None else people for key, people in pairs.items()}

    def show(needs: dict[str, Any], context: Context) -> str:
        return ", ".join(
            skill.show(key, context) + (f": {people}" if people != 1 else "") for key, people in needs.items()
        )

    return Form(read, show)


def _read_rate(value: Any, context: Context) -> Any:
    if keyword(value) == _NONE:
        return {}
    if isinstance(value, str) and ":" in value:
        rates = _pairs(value, SHIFT, context, "shift once, as in 'Early: 180; Late: 200'")
        if missing := [shift for shift, rate in rates.items() if rate is None]:
            raise ValueError(f"expected a cost for {missing[0]}, as in 'Early: 180; Late: 200'")
        return rates
    is_list = isinstance(value, str) and re.search(r";|, |\d +\d", value.strip())
    items = re.split(r";" if ";" in value else r",? +", value) if is_list else [value]
    amounts = [AMOUNT.read(item, Context() if is_list else context) for item in items if str(item).strip()]
    return amounts if is_list else amounts[0]


def _show_rate(rate: Any, context: Context) -> Any:
    if isinstance(rate, dict):
        return "; ".join(f"{SHIFT.show(shift, context)}: {amount}" for shift, amount in rate.items()) or _NONE
    return "; ".join(map(str, rate)) + ";" * (len(rate) == 1) if isinstance(rate, list) else rate


def _read_alternatives(value: Any, context: Context) -> list[dict[str, Any]]:
    if not isinstance(value, str):
        return [{"machine": _LISTED_MACHINE.read(value, context)}]
    alternatives = []
    for item in filter(None, map(str.strip, re.findall(rf"(?:{_QUOTED}|{_BRACKETED}|[^,;\n])+", value))):
        match = _ALTERNATIVE.fullmatch(item)
        if not match:
            raise ValueError(f"expected machines as in 'Lathe 2; Lathe 3: 90 (turning: 0.5)', not {item[:40]!r}")
        machine, duration, needs = match.groups()
        alternatives.append(
            {
                "machine": _LISTED_MACHINE.read(machine, context),
                "duration": whole_of(duration, context) if duration else None,
                "needs": _needs(_LISTED_SKILL).read(needs[1:-1], context) if needs else None,
            }
        )
    return alternatives


def _show_alternatives(alternatives: list[dict[str, Any]], context: Context) -> str:
    return "; ".join(
        _LISTED_MACHINE.show(other["machine"], context)
        + (f": {other['duration']}" if "duration" in other else "")
        + (f" ({_needs(_LISTED_SKILL).show(other['needs'], context)})" if "needs" in other else "")
        for other in alternatives
    )


def _read_piece(value: Any, _: Context) -> list[int]:
    match = re.fullmatch(r"(-?\d{1,18})\s*(?:to|[-\u2013])\s*(-?\d{1,18})", value) if isinstance(value, str) else None
    if not match:
        raise ValueError(f"expected intervals as in '360 to 600; 630 to 840', not {str(value)[:40]!r}")
    return [int(match[1]), int(match[2])]


NEEDS = _needs(SKILL)
RATE = Form(_read_rate, _show_rate)
ALTERNATIVES = Form(_read_alternatives, _show_alternatives)
STEPS = _or_none(listed(WHOLE, ",;\n "))
# With a dash, a spreadsheet would take 4-6 for a date.
PIECES = _or_none(listed(Form(_read_piece, lambda piece, _: f"{piece[0]} to {piece[1]}"), joint="; "))
