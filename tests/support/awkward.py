"""The examples, with names that would do harm if they were taken for anything but text."""

import json

import hybrid
from tests.support.paths import EXAMPLES

NAMES = [
    "<script>alert(1)</script>",
    "=1+1",
    'a,"b"',
    "../x",
    " lead; ",
    "\u00c4\u4e2d\x07",
    "@x",
    "'=y",
    "007",
    "_x0041_",
]

_RENAMED = {
    "shop": ["Kitchen", "Ada", "sawing", "Bruno", "Saw", "cnc", "Doors", "Chen", "Router", "Dana"],
    "roster": ["Early", "Late", "Night"],
    "workload": ["Pump", "Noor", "Piet", "Rosa", "Valve", "Motor"],
    "tour": ["ECG Mon", "Alma", "dosing", "Ben", "ecg", "Emil", "Chidi", "Dorte"],
}


def awkward(kind):
    text = EXAMPLES[kind].read_text()
    for old, new in zip(_RENAMED[kind], NAMES, strict=False):
        text = text.replace(json.dumps(old), json.dumps(new))
    return type(hybrid.read(EXAMPLES[kind])).parse(json.loads(text) | {"start_date": "2027-03-22"})
