"""How the shop's needs, costs, alternatives and pieces look in a cell."""

import json
import re
from datetime import datetime, timedelta
from typing import Any

from formulations.core.week import DAY
from hybrid.files.tables.forms import AMOUNT, WHOLE, Context, Form, items_of, listed, name
from hybrid.files.tables.instants import PLAN_END, PLAN_START, moment
from hybrid.files.tables.sheets import ListIn, folded, keyword
from hybrid.files.tables.times import in_iso
from hybrid.files.tables.units import WORK, Minutes

SKILL = name("skill", reserved=',;:"')._replace(offer=ListIn("Skills", "skill"))
EMPLOYEE = name("employee")._replace(offer=ListIn("Employees", "name"))
FAMILY = name("job")  # a job's name is the default family of its operations
SHIFT = name("shift", reserved=',;:"')
LISTED_MACHINE = name("machine", reserved=',;:"()')

_NONE = "none"  # an empty list, where a blank means the default
_MACHINE = name("machine")
_BETWEEN_MACHINES = re.compile(r"[,;/|\n]| or ", re.IGNORECASE)
_LISTED_SKILL = name("skill", reserved=',;:"()')
_QUOTED = r'"(?:[^"\\]|\\.)*"'
_BRACKETED = rf"\((?:{_QUOTED}|[^)])*+\)"
_ALTERNATIVE = re.compile(rf"({_QUOTED}|[^:(]+)\s*(?::([^(]+))?({_BRACKETED})?")


def or_none(form: Form, empty: type = list) -> Form:
    """The form of a collection that may be empty as well as absent."""
    return form._replace(
        read=lambda value, context: empty() if keyword(value) == _NONE else form.read(value, context),
        show=lambda items, context: form.show(items, context) if items else _NONE,
    )


def machine_parts(text: str) -> list[str]:
    """The names in a cell, if it were a list of machines."""
    return [part.strip() for part in _BETWEEN_MACHINES.split(text) if part.strip()]


def _show_machine(machine: str, context: Context) -> str:
    """A name that could be taken for a list is put in quotes."""
    shown, parts = _MACHINE.show(machine, context), machine_parts(machine)
    is_known = any(folded(part) in context.spellings["machine"] for part in parts)
    is_list = len(parts) > 1 and (is_known or re.search(r"[,;\n]| or ", machine))
    return json.dumps(machine, ensure_ascii=False) if is_list and shown == machine else shown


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
        return [{"machine": LISTED_MACHINE.read(value, context), "duration": None, "needs": None}]
    alternatives = []
    if '"' not in value:
        value = re.sub(r"(:\s*\d+),(\d\d?)(?=\s*(?:h|min)\b)", r"\1.\2", value)  # a decimal comma
    for item in filter(None, map(str.strip, re.findall(rf"(?:{_QUOTED}|{_BRACKETED}|[^,;\n])+", value))):
        match = _ALTERNATIVE.fullmatch(item)
        if not match:
            raise ValueError(f"expected machines as in 'Lathe 2; Lathe 3: 90 (turning: 0.5)', not {item[:40]!r}")
        machine, duration, needs = match.groups()
        alternatives.append(
            {
                "machine": LISTED_MACHINE.read(machine, context),
                "duration": WORK.read(duration.strip(), context) if duration else None,
                "needs": _needs(_LISTED_SKILL).read(needs[1:-1], context) if needs else None,
            }
        )
    return alternatives


def _show_alternatives(alternatives: list[dict[str, Any]], context: Context) -> str:
    return "; ".join(
        LISTED_MACHINE.show(other["machine"], context)
        + (f": {WORK.show(other['duration'], context)}" if "duration" in other else "")
        + (f" ({_needs(_LISTED_SKILL).show(other['needs'], context)})" if "needs" in other else "")
        for other in alternatives
    )


def _read_piece(value: Any, context: Context) -> list[Minutes]:
    """An end that is only a time of day is the next such time."""
    text = folded(str(value))
    match = re.fullmatch(r"(-?\d{1,18}) ?(?:to|[-\u2013]) ?(-?\d{1,18})", text)
    match = match or re.fullmatch(r"(.+?) (?:to|[-\u2013]) (.+)", text) or re.fullmatch(r"(.+:\d\d)[-\u2013](.+)", text)
    if not match:
        example = "2027-03-01 06:00 to 10:00" if context.dates else "360 to 600; 630 to 840"
        raise ValueError(f"expected intervals as in {example!r}, not {str(value)[:40]!r}")
    start, end = PLAN_START.read(match[1], context), moment(match[2], context)
    if end.spelling == "clock":
        return [start, Minutes(start + (end.minutes - start - 1) % DAY + 1)]
    return [start, PLAN_END.read(match[2], context)]


def _show_piece(piece: list[int], context: Context) -> str:
    """With a dash, a spreadsheet would take 4-6 for a date."""
    start, end = (PLAN_START.show(time, context) for time in piece)
    if not (isinstance(start, datetime) and isinstance(end, datetime)):
        return f"{piece[0]} to {piece[1]}"
    is_short = timedelta() < end - start < timedelta(days=1)
    return f"{start:%Y-%m-%d %H:%M} to {end:%H:%M}" if is_short else f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M}"


_PIECES = listed(Form(_read_piece, _show_piece), joint="; ")

MACHINE = Form(_MACHINE.read, _show_machine, offer=ListIn("Work centres", "work centre"))
NEEDS = _needs(SKILL)._replace(offer=SKILL.offer)
RATE = Form(_read_rate, _show_rate)
ALTERNATIVES = Form(_read_alternatives, _show_alternatives)
STEPS = or_none(listed(WHOLE, ",;\n "))
PIECES = or_none(_PIECES._replace(read=lambda value, context: _PIECES.read(in_iso(value, context), context)))
