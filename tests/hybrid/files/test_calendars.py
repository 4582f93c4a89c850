from datetime import timedelta

import pytest
from icalendar import Calendar

import hybrid
from hybrid.kinds import NAMES
from hybrid.roster import Roster
from tests.support.awkward import awkward
from tests.support.shops import workshop


def events_in(path):
    return Calendar.from_ical(path.read_bytes()).walk("VEVENT")


def nights(**fields):
    shift = {"name": "Night", "start": 1320, "length": 480, "run": [2, 2], "demand": [0, 0, 0, 0, 1, 1, 0]}
    return Roster.parse({"employees": 2, "shifts": [shift], "work_run": [2, 2], "off_run": [12, 12]} | fields)


@pytest.mark.parametrize(("monday", "hours"), [("2027-03-22", [8, 7]), ("2027-10-25", [8, 9]), ("2027-06-07", [8, 8])])
def test_a_night_across_a_clock_change_keeps_its_times_on_the_wall(tmp_path, monday, hours):
    roster = nights(start_date=monday, time_zone="Europe/Vienna")
    hybrid.write(hybrid.solve(roster), tmp_path / "plan.ics", problem=roster, weeks=1)
    assert [event.duration for event in events_in(tmp_path / "plan.ics")] == [timedelta(hours=h) for h in hours]


def test_a_roster_unrolls_over_its_people(tmp_path):
    roster = nights(start_date="2027-01-04", people=["Ada", "ada"])
    hybrid.write(hybrid.solve(roster), tmp_path / "plan.ics", problem=roster, weeks=4)
    days = sorted([event.start.day for event in events_in(path)] for path in (tmp_path / "plan-calendars").iterdir())
    assert days == [[8, 9, 22, 23], [15, 16, 29, 30]]


@pytest.mark.parametrize("kind", NAMES)
def test_names_stay_text_and_stay_in_the_folder(tmp_path, kind):
    problem = awkward(kind)
    (tmp_path / "out").mkdir()
    hybrid.write(hybrid.solve(problem, objective=[]), tmp_path / "out" / "plan.ics", problem=problem)
    assert {path.parent.name for path in tmp_path.rglob("*.ics")} == {"out", "plan-calendars"}
    events = events_in(tmp_path / "out" / "plan.ics")
    assert (
        len(events)
        == len({event["uid"] for event in events})
        == sum(map(len, map(events_in, tmp_path.glob("*/*/*.ics"))))
    )
    assert any("=1+1" in event["summary"] for event in events)


def test_a_calendar_needs_a_start_date(tmp_path):
    with pytest.raises(hybrid.InputError, match="needs a start date"):
        hybrid.write(hybrid.solve(workshop()), tmp_path / "plan.ics", problem=workshop())
