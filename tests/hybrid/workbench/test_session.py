"""The work on a problem, through the routes: history, scenarios, the watched file, restarts and failures."""

import gc
import io
import threading
import zipfile
from dataclasses import replace

import pytest

import hybrid
from hybrid.shop import Shop, ShopPlan
from hybrid.workbench import attendance, history, searches
from hybrid.workbench.params import PARAMS
from hybrid.workbench.watching import Watcher
from tests.support.paths import EXAMPLES
from tests.support.workbench import PATIENCE, saved, shop_data, tour_data, until

MILL_STOPS = {"edit": "downtime", "machine": "Mill", "start": 360, "end": 420}
BEN_AWAY = {"edit": "absence", "person": "Ben", "start": 360, "end": 840}


def shown(work):
    return {figure["name"]: (figure["value"], figure["change"]) for figure in work["figures"]}


def after_saving(client, path, data):
    step = client.state()["work"]["step"]
    saved(path, data)
    until(lambda: client.state()["work"]["step"] != step)
    return client.settled()


@pytest.fixture
def endless(monkeypatch):
    """Makes each search for a plan report its plan, and then go on until it is stopped. It lists their stop events."""
    stops = []

    def solve(version, *, stop, on_plan, **_):
        stops.append(stop)
        result = replace(hybrid.solve(version.problem, threads=1), status="feasible")
        on_plan(result)
        assert stop.wait(PATIENCE)
        return replace(result, interrupted=True)

    monkeypatch.setattr(searches, "solve", solve)
    monkeypatch.setattr(searches, "replan", solve)
    return stops


def test_a_change_shows_what_moved_and_what_it_cost(shop):
    work = shop.do("edit", **MILL_STOPS)
    assert work["edits"] == ["Stop Mill, Mon 1 Mar 06:00-07:00"] and not work["isRough"]
    assert shown(work)["tardiness"] == ("1 h", "+1 h") and shown(work)["cost"] == ("200", "")
    plan = shop.ask("/parts/plan").data
    assert plan["summary"] == "2 operations moved, 1 order now late"
    assert {bar["id"] for bar in plan["chart"]["bars"] if "moved" in bar.get("flags", ())} == {"Flange/0", "Flange/1"}


def test_undo_and_redo_bring_back_the_very_plans(shop):
    states = [(shop.download("problem"), shop.download("plan"))]
    for edit in (MILL_STOPS, BEN_AWAY):
        shop.do("edit", **edit)
        states.append((shop.download("problem"), shop.download("plan")))
    for action, state in [("undo", 1), ("undo", 0), ("redo", 1), ("redo", 2), ("undo", 1)]:
        shop.do(action)
        assert (shop.download("problem"), shop.download("plan")) == states[state]
    assert shop.do("edit", edit="order", job="Shaft")["redo"] is None
    assert shop.post("redo").cause == "there is nothing to redo"


def test_one_change_is_taken_back_and_a_pin_replaces_the_one_before(shop):
    pin = {"edit": "pin", "job": "Shaft", "step": 0}
    for edit in (MILL_STOPS, pin | {"start": 400}, BEN_AWAY, pin | {"start": 840}):
        shop.do("edit", **edit)
    assert shop.do("remove", index=0)["edits"] == [
        "Ben is away, Mon 1 Mar 06:00-14:00",
        "Pin Shaft step 0 to Mon 1 Mar 14:00",
    ]
    assert len(shop.do("edit", **pin)["edits"]) == 1
    assert shop.post("edit", **pin).cause == "that would change nothing"
    shop.do("discard")
    assert Shop.parse(shop.download("problem")) == Shop.parse(shop_data())


def test_a_closed_shift_costs_nothing(shop):
    shop.do("edit", edit="close", start=360)
    plan = shop.download("plan")["plan"]
    assert plan["assignments"] and all(row["shift"] for row in plan["assignments"])


def test_a_frozen_past_stays(shop):
    shop.do("edit", **MILL_STOPS)
    assert shop.do("freeze", until="2027-03-01T08:00")["frozenUntil"] == "Mon 1 Mar 08:00"
    shop.do("remove", index=0)
    assert shop.download("plan")["plan"]["starts"]["Flange"][0] == 420
    assert shop.do("optimise")["verdict"] == "Proven optimal, given the frozen past"
    assert shop.do("freeze")["status"] == "feasible" and shop.download("plan")["bounds"] == {}
    shop.do("optimise")
    assert shop.download("plan")["plan"]["starts"]["Flange"][0] == 360


def test_a_point_of_the_front_is_not_given_up_at_the_next_change(shop):
    shop.do("front")
    front = shop.ask("/parts/front").data
    assert front["isComplete"] and front["values"] == [[0, 200]]
    shop.do("edit", edit="rush", job="Spare", like="Flange", due=840)
    assert shop.state()["parts"]["front"] == 0
    shop.do("edit", edit="absence", person="Ada", start=360, end=840)
    shop.do("front")
    *_, cheapest = values = shop.ask("/parts/front").data["values"]
    assert len(values) > 1
    work = shop.do("take", values=cheapest)
    assert work["values"] == cheapest and work["movesFirst"]
    assert shop.do("edit", edit="downtime", machine="Lathe 2", start=0, end=10)["values"] == cheapest
    assert shop.do("optimise")["values"] == values[0]


def test_a_repair_that_takes_back_a_change_leaves_no_trace(shop):
    work = shop.do("edit", edit="pin", job="Shaft", step=0, machine="Lathe 2", start=2700)
    assert (work["status"], work["hasPlan"]) == ("infeasible", False)
    assert "no plan" in shop.ask("/downloads/plan").cause
    assert "unpinned" in shop.ask("/parts/explanation").data["repairs"][0]["words"]
    work = shop.do("repair", index=0)
    assert work["hasPlan"] and work["edits"] == []


def test_the_plan_that_proves_a_repair_stands_if_replanning_finds_none(shop, monkeypatch):
    shop.do("edit", edit="downtime", machine="Mill", start=0, end=2880)
    nothing = hybrid.Result(kind="shop", status="unknown", objectives={}, bounds={}, plan=None, seconds=1)
    monkeypatch.setattr(searches, "replan", lambda *_, **__: nothing)
    assert shop.do("repair", index=0)["status"] == "feasible"
    assert hybrid.check(Shop.parse(shop.download("problem")), ShopPlan.parse(shop.download("plan")["plan"])).valid


def test_a_stale_tab_cannot_take_back_the_wrong_change(shop):
    seen = shop.do("edit", **MILL_STOPS)["step"]
    shop.do("undo")
    shop.do("edit", **BEN_AWAY)
    assert "another tab" in shop.ask(f"/actions/remove?step={seen}", '{"index": 0}').cause
    assert len(shop.settled()["edits"]) == 1


def test_a_saved_file_is_read_again_with_the_changes_made_again(shop, shop_file):
    shop.do("edit", **MILL_STOPS)
    shop.do("edit", edit="order", job="Shaft", due=900)
    data = shop_data()
    data["jobs"][0]["name"] = "Axle"
    work = after_saving(shop, shop_file, data)
    assert work["edits"] == ["Stop Mill, Mon 1 Mar 06:00-07:00"] and "unknown order 'Shaft'" in work["dropped"][0]
    assert shop.download("plan")["plan"]["starts"] == {"Axle": [360], "Flange": [420, 540]}
    work = shop.do("undo")
    assert work["isBehindFile"] and len(work["edits"]) == 2
    assert not shop.do("read")["isBehindFile"]


def test_a_file_of_another_kind_start_or_unit_is_planned_afresh(shop, shop_file):
    shop.do("freeze", until=400)
    work = after_saving(shop, shop_file, shop_data() | {"start_date": "2027-03-08T00:00"})
    assert (work["verdict"], work["frozenUntil"]) == ("Proven optimal", None)
    for unit in (1, 2):
        work = after_saving(shop, shop_file, shop_data() | {"start_date": None, "time_unit": unit})
        assert (work["verdict"], work["failure"]) == ("Proven optimal", "")
    shop.do("edit", **MILL_STOPS)
    work = after_saving(shop, shop_file, tour_data())
    assert (work["kind"], work["status"], work["edits"], len(work["dropped"])) == ("tour", "optimal", [], 1)


def test_a_file_that_is_bad_at_first_is_watched_until_it_is_good(serve, tmp_path):
    path = saved(tmp_path / "shop.json", shop_data() | {"jbos": []})
    client = serve(path)
    state = client.state()
    assert state["work"] is None and state["errors"] == [["/jbos", "unknown field 'jbos'; did you mean 'jobs'?"]]
    saved(path, shop_data())
    assert client.settled()["hasPlan"] and client.state()["errors"] == []


def test_a_save_counts_once_it_is_over(tmp_path):
    table = tmp_path / "operations.csv"
    table.write_text("a")
    for path in (table, tmp_path):
        watcher = Watcher(path)
        (tmp_path / "~$lock").write_text(str(path))
        assert [watcher.has_changed(), watcher.has_changed()] == [False, False]
        before = table.read_text()
        table.unlink()
        assert not watcher.has_changed()
        table.write_text(before + "b")
        assert [watcher.has_changed() for _ in range(3)] == [False, True, False]


def test_everything_survives_a_restart_and_the_file_is_untouched(workbench_on, shop_file):
    written = shop_file.read_bytes()
    with workbench_on(shop_file) as first:
        first.settled()
        first.do("keep", name="As it was")
        first.do("edit", **MILL_STOPS)
        first.do("edit", **BEN_AWAY)
        before = first.do("undo"), first.download("plan")
        with pytest.raises(hybrid.InputError, match="open in another workbench"), workbench_on(shop_file):
            pass
    with workbench_on(shop_file) as second:
        assert (second.settled(), second.download("plan")) == before
        assert len(second.do("redo")["edits"]) == 2
        assert second.do("restore", name="As it was")["edits"] == []
    assert shop_file.read_bytes() == written
    assert {path.name for path in shop_file.parent.iterdir()} == {"shop.json", "state"}


def test_a_dropped_file_can_be_taken_up_after_a_restart(workbench_on, shop_file):
    with workbench_on(None) as first:
        assert first.ask("/upload?name=W%C3%A9k.json", shop_file.read_bytes()).status == 200
        first.do("edit", **MILL_STOPS)
        assert first.ask("/upload?name=W%C3%A9k.json", b"nonsense").cause
    with workbench_on(None) as second:
        assert second.state()["kept"] == [{"name": "Wék.json", "isFile": False}]
        assert len(second.do("continue", name="Wék.json")["edits"]) == 1
        second.do("example", name="workload")
        second.do("forget", name="Wék.json")
        assert [kept["name"] for kept in second.state()["kept"]] == ["example-workload"]


def test_work_goes_on_when_the_store_is_damaged_or_cannot_be_written(workbench_on, shop_file, tmp_path):
    with workbench_on(shop_file):
        pass
    (stored,) = (tmp_path / "state").iterdir()
    stored.write_bytes(b"damaged" * 1000)
    with workbench_on(shop_file) as client:
        assert client.settled()["hasPlan"] and "cannot be read" in client.state()["trouble"]
    assert stored.with_suffix(".damaged").read_bytes() == b"damaged" * 1000
    (tmp_path / "state").rename(tmp_path / "elsewhere")
    (tmp_path / "state").write_text("a file in the folder's place")
    with workbench_on(shop_file) as client:
        client.do("edit", **MILL_STOPS)
        assert client.do("undo")["hasPlan"] and "Nothing can be saved" in client.state()["trouble"]


def test_a_long_history_is_neither_in_memory_nor_without_end(shop, monkeypatch):
    def problems_in_memory():
        gc.collect()
        return sum(type(each) is Shop for each in gc.get_objects())

    monkeypatch.setattr(history, "PARAMS", replace(PARAMS, most_steps=3))
    counts = []
    for due in range(601, 613):
        shop.do("edit", edit="order", job="Shaft", due=due)
        if due in (603, 612):
            assert shop.workbench.session.planner.wait(PATIENCE)
            counts.append(problems_in_memory())
    assert counts[1] <= counts[0]
    assert [shop.post("undo").status for _ in range(4)] == [200, 200, 200, 400]


def test_stop_keeps_the_best_plan_and_a_change_ends_the_search_before(endless, serve, shop_file):
    client = serve(shop_file)
    assert until(lambda: (work := client.state()["work"])["hasPlan"] and work)["search"]["purpose"] == "solve"
    client.post("edit", **MILL_STOPS)
    until(lambda: client.state()["work"]["hasPlan"])
    assert [stop.is_set() for stop in endless] == [True, False]
    work = client.do("stop")
    assert shown(work)["tardiness"] == ("1 h", "+1 h") and work["isRough"]
    assert shown(client.do("undo"))["tardiness"] == ("0 min", "")
    assert len(endless) == 2


def test_the_search_pauses_when_the_last_tab_closes(endless, serve, shop_file, monkeypatch):
    def open_tab():
        connection = client.connect()
        connection.request("GET", "/events", headers={"Cookie": client.cookie})
        assert connection.getresponse().readline().startswith(b"retry")
        return connection

    monkeypatch.setattr(attendance, "PARAMS", replace(PARAMS, unattended_seconds=0))
    client = serve(shop_file)
    first, second = open_tab(), open_tab()
    first.close()
    until(lambda: client.workbench.attendance._tabs == 1 and client.state()["work"]["hasPlan"])
    client.workbench.tick()
    assert not endless[0].is_set()
    second.close()
    assert client.settled()["hasPlan"] and endless[0].is_set()
    third = open_tab()
    until(lambda: len(endless) == 2)
    third.close()


def test_a_failed_search_loses_nothing(shop, monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("the solver broke")

    with monkeypatch.context() as patch:
        patch.setattr(searches, "replan", fail)
        work = shop.do("edit", **MILL_STOPS)
    assert work["failure"] == "RuntimeError: the solver broke" and len(work["edits"]) == 1
    assert shop.ask("/parts/plan").data["heading"] == "Every order is on time"
    work = shop.do("optimise")
    assert (work["failure"], shown(work)["tardiness"]) == ("", ("1 h", "+1 h"))


@pytest.mark.parametrize("kind", ["roster", "workload", "tour"])
def test_each_other_kind_is_planned_drawn_and_downloaded(serve, tmp_path, kind):
    client = serve(saved(tmp_path / "tour.json", tour_data()) if kind == "tour" else EXAMPLES[kind])
    until(lambda: client.state()["work"]["hasPlan"])
    work = client.do("stop")
    assert client.ask("/parts/plan").data["chart"]["bars"] and "<section" in client.ask("/parts/lists").data["html"]
    files = {}
    for what in (download["what"] for download in work["downloads"]):
        answer = client.ask(f"/downloads/{what}?start=2027-03-01T00:00")
        assert answer.status == 200, answer.body
        files[what] = tmp_path / answer.headers["Content-Disposition"].rpartition("'")[2]
        files[what].write_bytes(answer.body)
    for problem_file, plan_file in (("problem", "plan"), ("problem-workbook", "workbook")):
        problem = hybrid.read(files[problem_file])
        assert hybrid.check(problem, hybrid.read_result(files[plan_file], problem=problem)).valid
    assert files["page"].read_text().startswith("<!doctype html>")
    with zipfile.ZipFile(io.BytesIO(files["calendars"].read_bytes())) as calendars:
        assert b"BEGIN:VEVENT" in calendars.read("plan.ics") and len(calendars.namelist()) > 3


def test_a_roster_with_no_plan_is_explained_and_repaired(serve, tmp_path):
    shift = {"name": "D", "start": 360, "length": 480, "run": [1, 7], "demand": [3, 1, 1, 1, 1, 1, 1]}
    roster = {"kind": "roster", "employees": 2, "shifts": [shift], "work_run": [1, 7], "off_run": [1, 7]}
    client = serve(saved(tmp_path / "roster.json", roster))
    assert client.settled()["status"] == "infeasible"
    assert "cannot hold" in client.ask("/parts/explanation").data["html"]
    assert client.do("repair", index=0)["hasPlan"]
    assert client.download("problem")["shifts"][0]["demand"][0] == 2


def test_no_thread_outlives_the_workbench(endless, workbench_on, shop_file):
    before = set(threading.enumerate())
    with workbench_on(shop_file) as client:
        until(lambda: client.state()["work"]["hasPlan"])
    assert endless[0].is_set()
    until(lambda: set(threading.enumerate()) <= before)
