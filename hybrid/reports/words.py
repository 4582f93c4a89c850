"""The objectives in a planner's words."""

_WORDS = {
    "makespan": "End of all work",
    "cost": "Crew cost",
    "tardiness": "Weighted lateness",
    "late_jobs": "Late orders",
    "length_deviation": "Unevenness of blocks",
    "working_weekends": "Weekends worked",
    "working_weekends_night": "Weekends or Friday nights",
    "weekend_gap": "Longest wait for a weekend",
    "weekend_spread": "Weekend spread",
    "long_nights": "Nights past the third",
    "unassigned": "Tasks left over",
    "equity": "Spread of loads",
    "employees_used": "People used",
    "moves": "Changes to the earlier plan",
}
_COUNTS = (
    "late_jobs",
    "working_weekends",
    "working_weekends_night",
    "long_nights",
    "unassigned",
    "employees_used",
    "moves",
)


def objective_words(name: str) -> str:
    """An objective's title on a page."""
    return _WORDS.get(name, name)


def objective_phrase(name: str) -> str:
    """An objective as the subject of a sentence, such as "the crew cost" or "the number of late orders"."""
    words = objective_words(name)
    return ("the number of " if name in _COUNTS else "the ") + words[0].lower() + words[1:]
