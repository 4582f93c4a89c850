"""The usual patterns, rotations unrolled into tours, and the new fields in files and reports."""

import json
import re

import openpyxl
import pytest
import typer.main

import hybrid
from formulations.roster.unrolling import unrolled
from hybrid.cli.app import app
from hybrid.reports.roster import appointments
from hybrid.roster import Roster, RosterPlan
from hybrid.roster.patterns import PATTERNS, roster_of_pattern
from hybrid.tour import TourPlan
from tests.support.paths import EXAMPLES, STORED
from tests.support.tiny_rotas import every_cycle, tiny_rota

CYCLES = {
    "4-on-4-off": "DDNN----" * 7,
    "five-shift": "EELLNN----" * 7,
    "DuPont": "NNNN---DDD-NNN---DDDD-------",
    "Pitman": "DD--DDD--DD---NN--NNN--NN---",
    "Continental": "EELLNNN--EELLLNN--EEELLNN---",
}
FOUR_ON = roster_of_pattern("4-on-4-off").replace(start_date="2027-03-01"), RosterPlan.of(CYCLES["4-on-4-off"])


def command(*words):
    """Run a command in this process, so that its errors are raised."""
    typer.main.get_command(app).main([str(word) for word in words], standalone_mode=False)


@pytest.mark.parametrize("name", PATTERNS)
def test_a_pattern_is_the_only_plan_of_its_template(name):
    roster = roster_of_pattern(name.upper())
    cycles = every_cycle(roster.to_dict(), 10**6)
    assert all(days in CYCLES[name] * 2 for days in cycles)
    assert "".join(hybrid.solve(roster).plan.days) in cycles


def test_an_unrolled_rotation_is_valid_and_fair_with_no_moves():
    for data, cycles in map(tiny_rota, range(25)):
        for weeks, days in zip((1, 2, None), cycles, strict=False):
            tour = unrolled(Roster.parse(data), RosterPlan.of(days), weeks)
            verdict = hybrid.check(tour, TourPlan(assignments=tour.previous))
            assert verdict.violations == (), (data, days, weeks)
            assert not any(verdict.objectives.get(name) for name in ("unassigned", "equity", "moves"))


def test_a_tour_keeps_the_rosters_rules_and_the_week_before():
    tour = unrolled(*FOUR_ON, 2)
    rules = tour.rules
    assert (rules.min_daily_rest, rules.max_days_in_a_row, rules.max_daily_work) == (660, 4, 720)
    assert [person.days_worked_before for person in tour.employees] == [0, 0, 4, 2]
    assert tour.employees[2].unavailable == ((0, 420 + 660),)  # the night shift from Sunday, and the rest after it
    assert (tour.previous["D 2027-03-01"], tour.previous["N 2027-03-01"]) == ("Crew A", "Crew D")


def test_sickness_is_covered_with_one_move(tmp_path):
    roster, plan, path = tmp_path / "roster.json", tmp_path / "plan.json", tmp_path / "tour.json"
    command("template", "roster", "--pattern", "pitman", "--out", roster)
    hybrid.write(hybrid.solve(hybrid.read(roster)), plan)
    command("convert", roster, "--to", "tour", "--plan", plan, "--weeks", 2, "--out", path)
    data = json.loads(path.read_text())
    task = data["tasks"][8]
    (sick,) = (person for person in data["employees"] if person["name"] == data["previous"][task["name"]])
    sick["unavailable"] = [[task["start"], task["end"]]]
    result = hybrid.solve(hybrid.tour.Tour.parse(data), objective=["unassigned", "moves"], method="cp-sat")
    assert result.bounds == {"unassigned": 0, "moves": 1}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["template", "roster", "--pattern", "dupond"], "did you mean 'DuPont'"),
        (["template", "shop", "--pattern", "DuPont"], "--pattern is for a roster"),
        (["convert", EXAMPLES["roster"], "--weeks", 2], "--weeks goes with --to tour"),
        (["convert", EXAMPLES["roster"], "--to", "tour"], "needs --plan"),
        (["convert", EXAMPLES["roster"], "--to", "shop"], "--to can only be tour"),
        (["convert", EXAMPLES["tour"], "--to", "tour", "--plan", STORED / "tour-solve.json"], "this is a tour"),
        (
            ["convert", STORED / "roster.json", "--to", "tour", "--plan", STORED / "roster-solve.json", "--weeks", 0],
            "1 to",
        ),
    ],
)
def test_a_bad_flag_is_refused(words, cause):
    with pytest.raises(hybrid.InputError, match=cause):
        command(*words)


@pytest.mark.parametrize("name", ["ward.xlsx", "ward.json", "ward"])
def test_a_template_first_keeps_a_file_that_differs(capsys, tmp_path, name):
    path = tmp_path / name
    for _ in range(2):
        command("template", "roster", "--out", path)
    assert list(tmp_path.iterdir()) == [path]
    for number in (1, 2):
        filled, kept = hybrid.read(path).replace(employees=40 + number), path.with_stem(f"ward-backup-{number}")
        hybrid.write(filled, path)
        command("template", "roster", "--out", path)
        assert str(kept) in capsys.readouterr().out
        assert (hybrid.read(kept), hybrid.read(path)) == (filled, hybrid.read(EXAMPLES["roster"]))


@pytest.mark.parametrize("name", ["roster.xlsx", "roster"])
def test_the_new_fields_come_back_from_tables(tmp_path, name):
    for data, _ in map(tiny_rota, range(8)):
        hybrid.write(Roster.parse(data), tmp_path / name)
        assert hybrid.read(tmp_path / name) == Roster.parse(data)


def test_ranges_and_hours_as_people_type_them(tmp_path):
    settings = "employees,3\nmin work run,1\nmax work run,7\nmin off run,1\nmax off run,2\n"
    (tmp_path / "settings.csv").write_text(settings + "min rest,11 h\nmax days per week,5\nmin average week,37.5 h\n")
    heading = "name,start,end,min run,max run,Mon,Tue,Wed,Thu,Fri,Sat,Sun\n"
    (tmp_path / "shifts.csv").write_text(heading + "W,09:00,17:00,1,7,2-3,2 to 3,2..3,2 \u2013 3,2,,0-1\n")
    roster = hybrid.read(tmp_path)
    assert (roster.min_rest, roster.days_per_week, roster.average_week) == (660, (0, 5), (2250, 10080))
    assert (roster.shifts[0].demand, roster.shifts[0].max_demand) == ((2, 2, 2, 2, 2, 0, 0), (3, 3, 3, 3, 2, 0, 1))
    (tmp_path / "shifts.csv").write_text(heading + "W,09:00,17:00,1,7,2,3-2,2,2,2,2,2\n")
    with pytest.raises(hybrid.InputError, match=r"column G \(Tue\): must be at least Tuesday's demand of 3"):
        hybrid.read(tmp_path)


@pytest.mark.parametrize("name", ["roster.json", "roster.xlsx", "roster"])
def test_a_stored_roster_with_every_field_opens_whole(name):
    folder = STORED.parent / "cycles-and-hours"
    roster = hybrid.read(folder / name)
    assert roster.to_dict() == json.loads((folder / "roster.json").read_text())
    for plan in ("plan.json", "plan.xlsx"):
        assert hybrid.check(roster, hybrid.read_result(folder / plan, problem=roster)).valid


def test_each_person_starts_a_step_further_on():
    first_shifts = {name: shifts[0][:3] for name, shifts in appointments(*FOUR_ON, 1)}
    assert first_shifts["Crew B"] == (2 * 1440 + 420, 2 * 1440 + 1140, "D")
    assert first_shifts["Crew D"] == (1140, 1860, "N")


def test_names_by_dates_and_hours_in_the_workbook_and_on_the_page(tmp_path):
    roster, plan = FOUR_ON[0].replace(people=["<b>Ash", "=Birch"]), FOUR_ON[1]
    result = hybrid.Result(kind="roster", status="feasible", objectives={}, bounds={}, plan=plan, seconds=0)
    for name in ("plan.xlsx", "plan.html"):
        hybrid.write(result, tmp_path / name, problem=roster)
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rota, hours = list(book["Rota"].values), list(book["Hours"].values)
    assert (rota[0][:2], len(rota[0])) == (("name", "Mon 2027-03-01"), 57)
    assert [row[0] for row in rota[1:]] == ["<b>Ash", "=Birch", "Row 5", "Row 7"]
    assert all(sorted(day[1:]) == ["-", "-", "D", "N"] for day in list(zip(*rota, strict=True))[1:])
    assert hours[1] == ("<b>Ash", 8, 336, 42, 14, 14, 5)
    assert hybrid.read_result(tmp_path / "plan.xlsx", problem=roster).plan == plan
    page = (tmp_path / "plan.html").read_text()
    assert "<b>Ash" not in page
    assert "&lt;b&gt;Ash 336 h 42 h 14 14 5" in " ".join(re.sub("<[^>]*>", " ", page).split())
    assert "25 Apr" in page
