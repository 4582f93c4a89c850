from datetime import timedelta

import pytest
from icalendar import Calendar

import hybrid
from hybrid.kinds import NAMES
from hybrid.roster import Roster
from hybrid.tour import Tour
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


def write_tour(tmp_path, tasks, people=("Ada",), **fields):
    tasks = [{"name": name, "start": start, "end": start + 60} for name, start in tasks.items()]
    employees = [{"name": name} for name in people]
    tour = Tour.parse({"tasks": tasks, "employees": employees, "rules": None, "start_date": "2027-03-22"} | fields)
    hybrid.write(hybrid.solve(tour), tmp_path / "plan.ics", problem=tour)
    return {str(event["summary"]).split()[0]: event for event in events_in(tmp_path / "plan.ics")}


def test_a_task_keeps_its_uid_when_it_moves_and_another_week_has_its_own(tmp_path):
    first = write_tour(tmp_path, {"Rounds": 480, "Desk": 600})
    moved = write_tour(tmp_path, {"Rounds": 2400, "Desk": 600}, people=["Ben"])
    later = write_tour(tmp_path, {"Rounds": 480, "Desk": 600}, start_date="2027-03-29")
    assert all(first[name]["uid"] == moved[name]["uid"] != later[name]["uid"] for name in first)
    assert moved["Rounds"]["sequence"] >= first["Rounds"]["sequence"] > 0


def test_a_changed_shift_of_a_roster_keeps_its_uid(tmp_path):
    uids = []
    for changes in ({}, {"name": "Late", "start": 840}):
        roster = nights(start_date="2027-01-04")
        roster = roster.replace(shifts=[roster.shifts[0].replace(**changes)])
        plan = hybrid.solve(roster)
        hybrid.write(plan, tmp_path / "plan.ics", problem=roster, weeks=2)
        uids.append({event["uid"] for event in events_in(tmp_path / "plan.ics")})
    assert uids[0] == uids[1]


def test_an_idle_person_has_a_valid_calendar_and_one_who_left_has_none(tmp_path):
    folder = tmp_path / "plan-calendars"
    write_tour(tmp_path, {"Rounds": 480}, people=["Ada", "Ben"], assignments={"Rounds": "Ada"})
    idle = Calendar.from_ical((folder / "Ben.ics").read_bytes())
    assert [component.name for component in idle.subcomponents] == ["VTIMEZONE"]
    (folder / "holidays.ics").write_text("BEGIN:VCALENDAR\nPRODID:another program\nEND:VCALENDAR\n")
    write_tour(tmp_path, {"Rounds": 480})
    assert {path.name for path in folder.iterdir()} == {"Ada.ics", "holidays.ics"}


def test_an_event_in_the_hour_that_spring_skips_keeps_its_length(tmp_path):
    events = write_tour(tmp_path, {"Backup": 6 * 1440 + 120}, time_zone="Europe/Vienna")
    assert events["Backup"].duration == timedelta(hours=1)


def test_a_task_before_the_start_date_is_kept_with_a_notice(tmp_path, caplog):
    assert set(write_tour(tmp_path, {"Early": 480, "Late": 6000}, start_date="2027-03-24")) == {"Early", "Late"}
    assert "1 event before the start date" in caplog.text
