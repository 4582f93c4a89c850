"""The objectives in a planner's words."""

_WORDS = {
    "makespan": "Time to finish",
    "cost": "Crew cost",
    "length_deviation": "Uneven blocks",
    "working_weekends": "Weekends worked",
    "working_weekends_night": "Weekends or Friday nights",
    "weekend_gap": "Longest wait for a weekend",
    "weekend_spread": "Weekend spread",
    "long_nights": "Nights past the third",
    "unassigned": "Tasks left over",
    "equity": "Spread of loads, in minutes",
    "employees_used": "People used",
    "moves": "Tasks moved",
}


def objective_words(name: str) -> str:
    return _WORDS.get(name, name)
