"""Finds the numbers in a message that a planner would have to work out."""

import re

_READABLE = (
    r"[A-Z][a-z]{2} \d\d? [A-Z][a-z]{2}( \d{4})?",  # a day
    r"\d\d:\d\d",
    r"\d+(?= of any)",
    r"\d+ (d|h|min)\b",
    r"(operation|task|week|weeks from week|Repair|weight?|repair) [\d.]+",
    r"\d+ (operations|list|shifts?|person|people|activities|days?|working days?)\b",
    r"(may work only|but has) \d+( in any \d+ in a row)?$",  # of shifts and people
    r"\b[A-Z]\d+",  # a name
)


def bare_numbers(message):
    """Those that are no part of a date, a duration, a name or a count."""
    for pattern in _READABLE:
        message = re.sub(pattern, "", message)
    return re.findall(r"\d+", message)
