"""The workbook from which a planner starts: two weeks of a small machine shop, in orders and routings."""

from datetime import date, time
from typing import Any

SETTINGS: dict[str, Any] = {
    "kind": "shop",
    "version": 1,
    "start date": date(2027, 3, 1),
    "last day": date(2027, 3, 12),
    "time unit": "1 min",
    "min rest": "11 h",
    "unpaid breaks": "no",
    "objective": None,
    "now": None,
    "time zone": None,
}

# Each table's headings, and then its rows.
TABLES: dict[str, list[list[Any]]] = {
    "Orders": [
        ["order", "part", "quantity", "due date", "priority", "release", "deadline", "after orders", "next step"],
        ["WO-101", "Shaft", 20, date(2027, 3, 2), 3],
        ["WO-102", "Flange", 60, date(2027, 3, 3)],
        ["WO-103", "Housing", 8, date(2027, 3, 4)],
        ["WO-104", "Pump", 8, date(2027, 3, 9), 2, None, None, "WO-101, WO-103"],
        ["WO-105", "Flange", 100, date(2027, 3, 10), None, date(2027, 3, 8)],
    ],
    "Routings": [
        [
            *("part", "step", "work centre", "fixed time", "time per piece"),
            *("needs", "in one go", "wait", "family", "after steps", "alternative"),
        ],
        ["Shaft", 10, "Saw", "10 min", "90 s"],
        ["Shaft", 20, "Lathes", "45 min", "18 min"],
        ["Shaft", 30, "Mill", "0.5 h", "4.5 min"],
        ["Flange", 10, "Saw", "10 min", "1 min"],
        ["Flange", 20, "Lathes", "30 min", "5 min"],
        ["Housing", 10, "Saw", "10 min", "5 min"],
        ["Housing", 20, "Mill", "1 h 15 min", "40 min"],
        ["Housing", 30, "Booth", "20 min", "5 min", None, "yes", "12 h"],
        ["Pump", 10, "Bench", "15 min", "25 min"],
    ],
    "Work centres": [
        ["work centre", "machines", "needs"],
        ["Saw", None, "fitting"],
        ["Lathes", "Lathe 1, Lathe 2", "turning: 0.5"],
        ["Mill", None, "milling"],
        ["Booth", None, "fitting"],
        ["Bench", None, "fitting"],
    ],
    "Shifts": [
        ["shift", "days", "start", "end", "breaks", "premium"],
        ["Early", "Mon-Fri", time(6), time(14), "10:00-10:30"],
        ["Late", "Mon-Thu", time(14), time(22), "18:00-18:30", "15%"],
        ["Saturday", "Sat", time(6), time(12), None, "40 per shift"],
    ],
    "Holidays": [["from", "until", "name"], [date(2027, 3, 5), None, "Stocktaking"]],
    "Skills": [["skill", "pooled"], ["turning"], ["milling"], ["fitting", "yes"]],
    "Employees": [
        [
            *("name", "skills", "shifts", "overtime shifts", "hourly rate", "shift rate"),
            *("salaried", "extra", "leave", "max shifts"),
        ],
        ["Ada", "turning, milling", "Early", "Saturday", 31, None, "yes"],
        ["Bruno", "fitting", "Early", None, 24.5],
        ["Chen", "turning, fitting", "Late", "Saturday", 27],
        ["Dana", "milling", "Early, Late", None, 28, None, None, None, "Fri", 4],
        ["Agency", "fitting", None, None, None, 340, None, "yes"],
    ],
    "Leave": [["employee", "from", "until", "reason"], ["Ada", date(2027, 3, 8), date(2027, 3, 9), "Course"]],
    "Downtime": [["machine", "start", "end", "every"], ["Lathe 2", "2027-03-03 06:00", time(10)]],
    "Setups": [["machine", "from", "to", "duration"]],
    "Pinned": [["employee", "shift", "activity"]],
}
