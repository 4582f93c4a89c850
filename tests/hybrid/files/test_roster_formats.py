import pytest

import hybrid
from hybrid.roster import Roster
from tests.support.public_formats import BECKER, CHALLENGE, MUSLIU

EXPECTED = {
    "employees": 5,
    "shifts": [
        {"name": "D", "start": 360, "length": 480, "run": [2, 6], "demand": [1, 1, 1, 1, 1, 1, 0]},
        {"name": "A", "start": 840, "length": 480, "run": [1, 3], "demand": [0, 1, 1, 1, 0, 0, 0]},
    ],
    "work_run": [3, 7],
    "off_run": [1, 4],
    "forbidden": [["A", "D"], ["A", "-", "D"]],
}


def read(tmp_path, text):
    (tmp_path / "roster").write_bytes(text.encode())
    return hybrid.read(tmp_path / "roster")


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("text", [MUSLIU, CHALLENGE, BECKER])
def test_each_format_gives_the_same_roster(tmp_path, text, ending):
    assert read(tmp_path, text.replace("\n", ending)) == Roster.parse(EXPECTED)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (MUSLIU.replace("7\n5", "6\n5"), "line 2: a week has 7 days, not 6"),
        (MUSLIU.replace("A - D\n", ""), "line 11: this announces 2 sequences, but the file has 1"),
        (
            MUSLIU.replace("0 1 1 1 0 0 0", "0 1 1 1 0 0"),
            r"line 6: expected 7 numbers \(the demand for shift 2\), not 6",
        ),
        (MUSLIU[: MUSLIU.index("1 4 #")], "the file ends before the bounds on days off"),
        (CHALLENGE.replace("min_work = 3;", ""), "min_work is required"),
        (CHALLENGE.replace("max_work = 7;", "max_work = 7"), "line 2: expected NAME = VALUE;"),
        (BECKER.replace("{1}", "{3}"), "line 4, forbidden: there is no shift 3"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, words):
    with pytest.raises(hybrid.InputError, match=words):
        read(tmp_path, text)


def test_the_dialect_with_long_names(tmp_path):
    (path := tmp_path / "ward.dzn").write_text(
        'scheduleLength = 7; numberEmployees = 5; numberShifts = 2; shiftNames = ["D", "N"];\n'
        "minDaysOff = 1; maxDaysOff = 4; minDaysWork = 2; maxDaysWork = 6;\n"
        "minDaysShift = [2, 1]; maxDaysShift = [6, 3];\n"
        "requirements = [| 2, 2, 2, 2, 2, 1, 1, | 1, 1, 1, 1, 1, 1, 0, |];\n"
        "numberForbiddenShifts2 = 0; forbiddenShifts2 = array2d({}, 1..2, []);\n"
        "numberForbiddenShifts3 = 1; forbiddenShifts3 = [| 2, 1 |];\n"
    )
    roster = hybrid.read(path)
    assert [(shift.name, shift.start, shift.run) for shift in roster.shifts] == [
        ("D", 360, (2, 6)),
        ("N", 1320, (1, 3)),
    ]
    assert (roster.employees, roster.shifts[1].demand[6], roster.forbidden) == (5, 0, (("N", "-", "D"),))
