import pytest

import hybrid
from hybrid.roster import Roster

TEXT = """# days
7
5
2
1 1 1 1 1 1 0
0 1 1 1 0 0 0
D 360 480 2 6
A 840 480 1 3
1 4 # off
3 7
1 1
A D
A - D
"""
CHALLENGE = """week_length = 7; nb_workers = 5; % a comment; with a semicolon
min_daysoff = 1; max_daysoff = 4; min_work = 3; max_work = 7; nb_shifts = 2;
temp_req = [| 1, 1, 1, 1, 1, 1, 0 | 0, 1, 1, 1, 0, 0, 0 |];
shift_name = ["D", "A"]; shift_start = [360, 840]; shift_length = [480, 480];
shift_block_min = [2, 1]; shift_block_max = [6, 3];
nb_forbidden = 2; forbidden_before = [2, 2]; forbidden_after = [1, 1]; forbidden_daysoff = [false, true];
"""
BECKER = """groups = 5; numShifts = 2; /* no names */
demand = array2d(1..2, 1..7, [1, 1, 1, 1, 1, 1, 0, 0, 1, 1, 1, 0, 0, 0]);
minShift = [2, 1]; maxShift = [6, 3]; minOff = 1; maxOff = 4; minOn = 3; maxOn = 7;
forbidden = [{}, {1}];
forbidden3 = [| 2, 0, 1 |]
"""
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
@pytest.mark.parametrize("text", [TEXT, CHALLENGE, BECKER])
def test_each_format_gives_the_same_roster(tmp_path, text, ending):
    assert read(tmp_path, text.replace("\n", ending)) == Roster.parse(EXPECTED)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TEXT.replace("7\n5", "6\n5"), "line 2: a week has 7 days, not 6"),
        (TEXT.replace("A - D\n", ""), "line 11: this announces 2 sequences, but the file has 1"),
        (TEXT.replace("0 1 1 1 0 0 0", "0 1 1 1 0 0"), r"line 6: expected 7 numbers \(the demand for shift 2\), not 6"),
        (TEXT[: TEXT.index("1 4 #")], "the file ends before the bounds on days off"),
        (CHALLENGE.replace("min_work = 3;", ""), "min_work is required"),
        (CHALLENGE.replace("max_work = 7;", "max_work = 7"), "line 2: expected NAME = VALUE;"),
        (BECKER.replace("{1}", "{3}"), "line 4, forbidden: there is no shift 3"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, words):
    with pytest.raises(hybrid.InputError, match=words):
        read(tmp_path, text)
