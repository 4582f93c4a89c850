import json
import os
import pty
import re
import signal
import subprocess

import pytest

import hybrid
from hybrid.shop import generate
from tests.support.paths import COMMAND, EXAMPLE, EXAMPLES
from tests.support.shops import workshop, workshop_data


def test_solve_then_check_then_break_it(run, tmp_path):
    solved = run("solve", EXAMPLE, "--out", "plan.json")
    assert (solved.returncode, solved.stderr) == (0, "")
    assert re.search(r"Optimal plan.*makespan +39 +proven.*cost +3415 +proven.*Saw .*shift 0", solved.stdout, re.S)
    assert run("check", EXAMPLE, "plan.json").stdout == "Valid: makespan 39, cost 3415\n"
    result = json.loads((tmp_path / "plan.json").read_text())
    del result["plan"]["assignments"][0]
    (tmp_path / "plan.json").write_text(json.dumps(result))
    checked = run("check", EXAMPLE, "plan.json")
    assert checked.returncode == 1
    assert "shift 0 needs 1 person" in checked.stdout


def test_json_is_all_that_is_printed(call):
    flags = ["--method", "decomposed", "--no-reduced-costs", "--trigger", "interval", "--search", "paper"]
    done = call(
        "solve", EXAMPLE, "--json", "--out", "plan.json", "--objective", "makespan", "--cap", "makespan=45", *flags
    )
    result = json.loads(done.stdout)
    assert list(result)[:7] == ["kind", "version", "status", "objectives", "bounds", "plan", "seconds"]
    assert (result["bounds"], result["stats"]["values_filtered"]) == ({"makespan": 39}, 0)


def test_front_compare_and_replanning(call):
    front = call("front", EXAMPLE, "--objective", "makespan,cost", "--cap", "makespan=47", "--box", "cost=3000:3500")
    assert re.search(r"Complete front of 3 points.*47 +3272.50 +proven.*cost 3000 to 3500", front.stdout, re.S)
    compared = call("compare", EXAMPLE, "--out", "both.json")
    assert (compared.returncode, "cannot be staffed" in compared.stdout) == (0, True)
    assert call("check", EXAMPLE, "both.json").returncode == 0
    flags = ["--start-from", "both.json", "--freeze-until", 8, "--no-extras", "--slack", 5, "--json"]
    again = call("solve", EXAMPLE, *flags)
    assert (again.returncode, "Agency" in again.stdout) == (0, False)


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["solve", EXAMPLE, "--cap", "makespan=38"], 3, "Infeasible"),
        (["front", EXAMPLE, "--cap", "makespan=20"], 3, "Infeasible: Kitchen cannot end before 26"),
        (["solve", EXAMPLE, "--time-limit", 0], 4, "No plan found, and none ruled out"),
        (["solve", "absent.json"], 2, "absent.json: cannot read it"),
        (["solve", EXAMPLE, "--cap", "cost"], 2, "--cap: expected NAME=VALUE"),
        (["solve", EXAMPLE, "--out", "nowhere/plan.json"], 2, "there is no folder"),
        (["solve", EXAMPLE, "--out", "plan.pdf"], 2, "the format follows the extension"),
        (["solve", EXAMPLE, "--out", EXAMPLE], 2, "would overwrite the input"),
        (["front", EXAMPLE, "--box", "cost=5:1"], 2, "must be below"),
        (["check", EXAMPLE, EXAMPLE], 2, "/plan: this field is required"),
    ],
)
def test_exit_statuses(call, arguments, status, words):
    done = call(*arguments)
    assert done.returncode == status
    assert words in (done.stderr if status == 2 else done.stdout)


def test_generate_and_convert(call, tmp_path):
    call("generate", "shop", "--preset", "ejs", "--seed", 4, "--jobs", 3, "--out", "shop.json")
    assert hybrid.read(tmp_path / "shop.json") == generate("ejs", seed=4, jobs=3)
    (tmp_path / "plain.txt").write_text("1 1\n0 5\n")
    assert json.loads(call("convert", "plain.txt").stdout)["jobs"][0]["operations"] == [
        {"machine": "M0", "duration": 5}
    ]


def test_names_cannot_drive_the_terminal_or_break_on_its_encoding(run, tmp_path):
    data = workshop_data()
    data["jobs"][0]["name"] = "\x1b[2J[bold]木\n"
    hybrid.write(workshop(**data), tmp_path / "shop.json")
    assert r"\x1b[2J[bold]\u6728\n 1-3" in run("solve", "shop.json", PYTHONIOENCODING="ascii").stdout


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_terminal_shows_progress_and_a_signal_saves_the_best_plan(tmp_path, number):
    hybrid.write(shop := generate(jobs=30, machines=10), tmp_path / "shop.json")
    screen, terminal = pty.openpty()
    words, env = (
        [*COMMAND, "solve", "shop.json", "--out", "plan.json"],
        os.environ | {"TERM": "xterm", "COLUMNS": "200"},
    )
    with subprocess.Popen(words, cwd=tmp_path, env=env, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        os.close(terminal)
        shown = b""
        while not re.search(rb"cost \d+, bound \d+, gap [\d.]+%", shown):
            shown += os.read(screen, 4096)
        process.send_signal(number)
        assert "interrupted" in process.communicate()[0]
    os.close(screen)
    assert process.returncode == 0
    assert hybrid.check(shop, hybrid.read_result(tmp_path / "plan.json")).valid


def test_help_loads_no_solver(run):
    loaded = run("--help", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "typer" in loaded
    assert not re.search("numpy|ortools|highspy|numba", loaded)


def test_a_solve_needs_neither_numba_nor_ortools_once_compiled(run):
    loaded = run("solve", EXAMPLE, "--json", PYTHONPROFILEIMPORTTIME="1").stderr
    assert "highspy" in loaded
    assert not re.search(r"\b(ortools|numba|hybrid\.reports\.answers)\b", loaded)


def test_before_compiling_a_short_run_still_answers_and_says_why_it_is_slow(run, tmp_path):
    done = run(
        "solve", EXAMPLE, "--time-limit", 12, "--objective", "makespan", "--json", HYBRID_CACHE=str(tmp_path / "new")
    )
    assert json.loads(done.stdout)["bounds"] == {"makespan": 39}
    assert "hybrid compile" in done.stderr


def test_compiling_keeps_to_the_time_limit(run, tmp_path):
    done = run("solve", EXAMPLE, "--time-limit", 2, "--method", "direct", HYBRID_CACHE=str(tmp_path / "new"))
    assert (done.returncode, "This happens once" in done.stderr) == (4, True)


def test_explain_then_apply_then_solve(call, tmp_path):
    hybrid.write(hybrid.read(EXAMPLES["roster"]).replace(employees=9, weekly_rest=None), tmp_path / "short.json")
    refused = call("solve", "short.json")
    assert (refused.returncode, "hybrid explain" in refused.stdout) == (3, True)
    told = call("explain", "short.json", "--keep", "runs", "--apply", 0, "--out", "fixed.xlsx")
    assert (told.returncode, "a roster exists" in told.stdout) == (0, True)
    assert call("solve", "fixed.xlsx").returncode == 0
    assert hybrid.read(tmp_path / "fixed.xlsx").work_run == hybrid.read(EXAMPLES["roster"]).work_run
    assert json.loads(call("explain", "fixed.xlsx", "--json").stdout)["repairs"] == []


def test_a_point_of_a_front_is_an_ordinary_result(call, tmp_path):
    call("front", EXAMPLE, "--cap", "makespan=47", "--out", "front.json")
    assert call("pick", "front.json", 0, "--out", "point.json").returncode == 0
    assert hybrid.read_result(tmp_path / "point.json") == hybrid.read_result(tmp_path / "front.json").points[0]
    assert call("check", EXAMPLE, "point.json").returncode == 0
    assert "there is no point 99" in call("pick", "front.json", 99).stderr


@pytest.mark.parametrize("kind", EXAMPLES)
def test_from_a_template_to_calendars(call, tmp_path, kind):
    call("template", kind, "--out", "problem.xlsx")
    assert call("solve", "problem.xlsx", "--out", "plan.xlsx").returncode == 0
    assert (
        call("report", "problem.xlsx", "plan.xlsx", "--out", "week.ics", "--start-date", "2027-03-01").returncode == 0
    )
    assert len(list((tmp_path / "week-calendars").glob("*.ics"))) >= 3


@pytest.mark.parametrize("kind", ["roster", "workload", "tour"])
def test_each_kind_is_generated_as_the_api_does(call, kind):
    assert json.loads(call("generate", kind, "--seed", 3).stdout) == getattr(hybrid, kind).generate(seed=3).to_dict()
