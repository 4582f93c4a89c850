"""The objectives in a planner's words."""

_WORDS = {
    "makespan": "End of all work",
    "cost": "Crew cost",
    "tardiness": "Weighted lateness",
    "late_jobs": "Late jobs",
    "length_deviation": "Uneven blocks",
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


def objective_words(name: str) -> str:
    """An objective's title on a page."""
    return _WORDS.get(name, name)
