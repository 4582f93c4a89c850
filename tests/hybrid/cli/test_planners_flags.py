"""Notices, `--strict`, dates in flags, re-planning, and the help's panels."""

import json
import re
import subprocess

import pytest

import hybrid
from formulations.core.wording import Wording
from hybrid.cli.watching import progress_text
from tests.support.paths import COMMAND
from tests.support.shops import plan_of, workshop, workshop_data


@pytest.fixture
def slip(tmp_path):
    """`slip.json` has a machine that looks like another, and `plan.json` is a plan for it."""
    data = workshop_data()
    data["jobs"][1]["operations"][0] |= {"machine": "saw", "needs": {}}
    (tmp_path / "slip.json").write_text(json.dumps(data))
    (tmp_path / "plan.json").write_text(json.dumps({"kind": "shop", "plan": plan_of().to_dict()}))
    return tmp_path / "slip.json"


READING = {
    "solve": [],
    "front": ["--objective", "makespan,cost"],
    "compare": [],
    "explain": [],
    "check": ["plan.json"],
    "report": ["plan.json", "--out", "page.html"],
    "convert": [],
    "batch": ["--out", "jobs"],
}


@pytest.mark.parametrize("command", READING)
def test_strict_makes_a_notice_an_error(call, slip, command):
    done = call(command, slip, *READING[command], "--strict")
    assert (done.returncode, "look" in done.stderr) == (2, True)


@pytest.mark.parametrize("command", ["solve", "front", "compare", "explain", "check"])
def test_a_notice_comes_with_the_answer(call, slip, command):
    (notice,) = hybrid.read(slip).notices
    done = call(command, slip, *READING[command])
    assert (done.returncode, done.stderr, done.stdout.splitlines()[-1]) == (0, f"{notice}\n", f"  {notice}")
    assert json.loads(call(command, slip, *READING[command], "--json").stdout)["notices"] == [notice._asdict()]
    hybrid.write(workshop(), slip)
    assert "notices" not in json.loads(call(command, slip, *READING[command], "--json", "--strict").stdout)


def test_a_notice_is_not_printed_twice_in_one_place(slip):
    words = [*COMMAND, "check", slip, slip.with_name("plan.json")]
    shown = subprocess.run(words, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=True).stdout
    assert (shown.count(hybrid.read(slip).notices[0].cause), "See above for 1 notice" in shown) == (1, True)


def test_notices_change_neither_a_problems_data_nor_its_equality(slip):
    problem = hybrid.read(slip)
    assert problem == type(problem).parse(problem.to_dict())
    assert hybrid.solve(problem.replace(shifts=5), no_extras=True).notices == problem.notices != ()


def test_replanning_in_dates_from_the_solve_to_the_page(call, tmp_path):
    stop = {"machine": "Lathe", "start": 4, "end": 5}
    hybrid.write(workshop(start_date="2027-03-01"), tmp_path / "before.json")
    hybrid.write(workshop(start_date="2027-03-01", downtime=[stop]), tmp_path / "after.json")
    call("solve", "before.json", "--objective", "cost,makespan", "--out", "old.json")
    flags = ["--start-from", "old.json", "--freeze-until", "Mon 1 Mar 02:00", "--cap", "makespan=2027-03-01"]
    done = call("solve", "after.json", *flags, "--steady", "--out", "new.json")
    assert (done.returncode, "1 operation moved" in done.stdout) == (0, True)
    stored = json.loads((tmp_path / "new.json").read_text())
    assert (stored["objectives"]["moves"], stored["changes"]["operations"][0]["after"]["start"]) == (1, 5)
    checked = call("check", "after.json", "new.json", "--start-from", "old.json").stdout
    assert re.search("makespan Mon 1 Mar 08:00.*moves 1.*1 operation moved", checked, re.S)
    call("report", "after.json", "new.json", "--start-from", "new.json", "--out", "same.html")
    assert not (tmp_path / "same.html").exists()  # the result's moves are not those from that plan
    call("report", "after.json", "new.json", "--start-from", "old.json", "--out", "page.html")
    assert "1 operation moved" in (tmp_path / "page.html").read_text()


def test_a_repaired_cap_is_given_as_a_flag_that_works(call, tmp_path):
    hybrid.write(workshop(start_date="2027-03-01"), tmp_path / "shop.json")
    told = call("explain", "shop.json", "--cap", "makespan=3h", "--apply", 0, "--out", "fixed.json").stdout
    assert told.endswith('solve it with --cap "makespan=Mon 1 Mar 06:00"\n')
    assert call("solve", "fixed.json", "--cap", "makespan=Mon 1 Mar 06:00").returncode == 0


def test_the_progress_line_speaks_in_dates():
    dated, progress = Wording(workshop(start_date="2027-03-01")), hybrid.Progress("makespan", 50, 25, 0.1)
    assert progress_text(progress, dated) == "makespan Wed 3 Mar 02:00, bound Tue 2 Mar 01:00, gap 50.0%"
    assert progress_text(progress, Wording(workshop())) == "makespan 50, bound 25, gap 50.0%"


@pytest.mark.parametrize("command", ["solve", "front", "explain", "batch"])
def test_the_papers_flags_come_last_in_a_panel_of_their_own(call, command):
    everyday, papers = call(command, "--help").stdout.split("The papers' methods")
    assert all(flag in everyday and flag not in papers for flag in ("--cap", "--time-limit", "--start-from"))
    assert "--method" in papers
    assert "--method" not in everyday
