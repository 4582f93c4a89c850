"""The shop's own formats: flexible and uneven job-shop text, and tables with every field."""

import csv
import random
from datetime import timedelta

import openpyxl
import pytest

import hybrid
from hybrid.shop import Shop, ShopPlan
from tests.support.paths import SHARED, STORED, needs_shared
from tests.support.shop_brute_force import BruteForce
from tests.support.tiny_machine_shops import tiny_machine_shop

FLEXIBLE = "2 3 1.5\n2  1 1 5  2 2 4 3 6\n1  2 3 7 1 8\n"
TWO_INSTANCES = "+++\ninstance one\n+++\nA 1x2 shop\n1 2\n0 3 1 4\n+++\ninstance two\n+++\n2 1\n0 5\n0 6\n+++\nEOF\n"
TWO_TAILLARDS = (
    "Nb of jobs\n1 2 9 9 7 7\nTimes\n3 4\nMachines\n1 2\nNb of jobs\n1 2 9 9 7 7\nTimes\n5 6\nMachines\n2 1\n"
)


def routes_in(tmp_path, text, name="shop.txt", **options):
    (path := tmp_path / name).write_text(text)
    jobs = hybrid.read(path, **options).jobs
    return [[{m: mode.duration for m, mode in op.modes.items()} for op in job.operations] for job in jobs]


@pytest.mark.parametrize(("name", "average"), [("a.fjs", " 1.5"), ("a.FJS", ""), ("a.txt", " 1.5"), ("a.txt", "")])
def test_a_flexible_shop_by_its_extension_or_its_content(tmp_path, name, average):
    expected = [[{"M0": 5}, {"M1": 4, "M2": 6}], [{"M2": 7, "M0": 8}]]
    assert routes_in(tmp_path, FLEXIBLE.replace(" 1.5", average), name) == expected


@pytest.mark.parametrize("end", ["", " -1 -1"])
def test_jobs_may_differ_in_length(tmp_path, end):
    text = f"2 2\n0 3{end}\n1 4 0 5 1 6{end}\n"
    assert routes_in(tmp_path, text) == [[{"M0": 3}], [{"M1": 4}, {"M0": 5}, {"M1": 6}]]


def test_a_lone_short_job_earns_a_notice(tmp_path, caplog):
    assert len(routes_in(tmp_path, "2 2\n0 3 1 4\n1 4\n")[1]) == 1
    assert "line 3: this job alone has 1 operation, not 2" in caplog.text


@pytest.mark.parametrize(
    ("text", "instance", "routes"),
    [
        (TWO_INSTANCES, "one", [[{"M0": 3}, {"M1": 4}]]),
        (TWO_INSTANCES, 2, [[{"M0": 5}], [{"M0": 6}]]),
        (TWO_TAILLARDS, "2", [[{"M1": 5}, {"M0": 6}]]),
    ],
)
def test_an_instance_is_picked_by_name_or_number(tmp_path, text, instance, routes):
    assert routes_in(tmp_path, text, instance=instance) == routes


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (TWO_INSTANCES, {}, "holds 2 instances; pick one with --instance, by its number, or by its name: one, two"),
        (TWO_INSTANCES, {"instance": "twoo"}, "did you mean 'two'"),
        (TWO_TAILLARDS, {"instance": 3}, "a number from 1 to 2, not 3"),
        ('{"kind": "shop"}', {"instance": 1}, "only job-shop text"),
        ("1 3\n1 1 2 5\n", {}, "as a flexible shop and as a plain one"),
        (FLEXIBLE, {"kind": "workload"}, "cannot be read as a workload"),
        (FLEXIBLE.replace(" 1 8", ""), {}, "line 3: this announces 1 operation, but ends after 0"),
        (FLEXIBLE.replace(" 1 8", " 1 8 9"), {}, "line 3: .* more numbers follow"),
        (FLEXIBLE.replace(" 1 8", " 3 8"), {}, "line 3: operation 1 must name one or more machines, each once"),
        (FLEXIBLE.replace(" 1 8", " 0 8"), {}, "line 3: there is no machine 0"),
    ],
)
def test_bad_text_is_refused_with_its_cause(tmp_path, text, options, words):
    with pytest.raises(hybrid.InputError, match=words):
        routes_in(tmp_path, text, **options)


@needs_shared
@pytest.mark.parametrize(
    ("file", "jobs"),
    [("flexible/mk01.fjs", 10), ("jobshop-hard/bel00.txt", 792), ("jobshop-hard/dct-long-100-10000-1.txt", 103)],
)
def test_the_public_files(file, jobs):
    assert len(hybrid.read(SHARED / "data" / file).jobs) == jobs


def result_of(plan):
    return hybrid.Result(kind="shop", status="feasible", objectives={}, bounds={}, plan=plan, seconds=1.0)


def test_every_field_survives_tables(tmp_path):
    for seed in range(40):
        shop, path = Shop.parse(tiny_machine_shop(seed)), tmp_path / (f"{seed}.xlsx" if seed < 3 else str(seed))
        hybrid.write(shop, path)
        assert hybrid.read(path) == shop, seed


def test_every_plan_survives_tables_with_or_without_its_problem(tmp_path, caplog):
    for seed in range(25):
        data = tiny_machine_shop(seed, without=("crew",)) | {"start_date": "2027-03-01"}
        if plan := BruteForce(data).some_plan(random.Random(seed)):
            shop, plan, path = Shop.parse(data), ShopPlan.parse(plan), tmp_path / str(seed)
            hybrid.write(result_of(plan), path, problem=shop)
            assert hybrid.read_result(path, problem=shop).plan == hybrid.read_result(path).plan == plan, seed
    assert not caplog.text


def test_awkward_names_survive_in_the_new_cells(tmp_path):
    odd = ["a, b", 'c: "d"', "e (f)", "none", "g; h", "1"]
    others = [{"machine": name, "needs": {name: 0.5}} for name in odd[1:]]
    shop = Shop(
        calendar={
            "horizon": 9,
            "period": 9,
            "shifts": [{"name": n, "starts": [i], "length": 1} for i, n in enumerate(odd)],
        },
        jobs=[
            {
                "name": name,
                "after": odd[:index],
                "operations": [{"machine": odd[0], "duration": 1, "alternatives": others}],
            }
            for index, name in enumerate(odd)
        ],
        employees=[{"name": "E", "costs": dict.fromkeys(odd, dict.fromkeys(odd, 1.125))}],
        setups=[{"from": name, "duration": 1} for name in odd],
        pooled=odd,
    )
    hybrid.write(shop, tmp_path / "shop.xlsx")
    assert hybrid.read(tmp_path / "shop.xlsx") == shop


def test_cells_as_people_type_them(tmp_path):
    (tmp_path / "settings.csv").write_text("kind;shop\nshifts;2\nshift length;8\n")
    (tmp_path / "operations.csv").write_text(
        "job;step;machine;duration;needs;Due date;alternatives;after steps\n"
        "Shaft;10;Lathe 1;3;turning: 0,5;9;lathe 2, Lathe 3: 4;\n;20;Lathe 2;1;;;;None\n;30;Mill;1;;;;10, 20\n"
    )
    (job,) = hybrid.read(tmp_path).jobs
    assert (job.due, job.operations[0].needs, job.operations[0].modes["Lathe 3"].duration) == (9, {"turning": 0.5}, 4)
    assert [operation.after for operation in job.operations] == [None, (), (0, 1)]


@pytest.fixture
def edited(tmp_path):
    """Reads a plan's workbook after adding to some cells of its last row, or replacing them."""
    turning = {"machine": "Lathe", "duration": 3}
    jobs = [{"name": name, "operations": [turning]} for name in ("Shaft", "Bush")]
    shop, path = Shop(jobs=jobs, start_date="2027-03-01T06:00"), tmp_path / "plan.xlsx"
    hybrid.write(result_of(ShopPlan(starts={"Shaft": (0,), "Bush": (3,)})), path, problem=shop)

    def check(changes):
        book = openpyxl.load_workbook(path)
        for heading, cell in zip(book["Schedule"][1], book["Schedule"][3], strict=True):
            if change := changes.get(heading.value):
                cell.value = change if isinstance(change, str) else cell.value + change
        book.save(path)
        return hybrid.check(shop, hybrid.read_result(path, problem=shop))

    return check


HOUR = timedelta(hours=1)


@pytest.mark.parametrize("changes", [{"start": 1}, {"start": 1, "end": 1, "from": HOUR, "until": HOUR}])
def test_an_edited_start_is_read(edited, changes):
    assert edited(changes).objectives["makespan"] == 7


def test_an_edited_machine_is_read(edited):
    assert "cannot run on Mill" in edited({"machine": "Mill"}).violations[0].message


@pytest.mark.parametrize(
    ("changes", "columns"),
    [({"end": 1}, "E"), ({"until": HOUR}, "G"), ({"from": -HOUR, "until": -HOUR, "machine": "Mill"}, "FGC")],
)
def test_cells_that_disagree_are_named(edited, changes, columns):
    with pytest.raises(hybrid.InputError) as caught:
        edited(changes)
    assert [fault.place.partition("row 3, column ")[2][0] for fault in caught.value.faults] == list(columns)


def test_another_length_is_passed_over_with_a_notice(edited, caplog):
    assert edited({"end": 1, "until": HOUR}).objectives["makespan"] == 6
    assert "row 3, column E (end): this is not the end" in caplog.text


def test_damaged_cells_of_the_new_tables_never_crash(tmp_path):
    shop = hybrid.read(STORED.parent / "machine-shop" / "gears.json")
    hybrid.write(shop, tmp_path / "shop")
    hybrid.write(result_of(shop.previous), tmp_path / "plan", problem=shop)
    junk = ["", "none", "-1", "9", "a: b", "(", '"', ":", "Mill (", "1 to", "3 to 1", "2027-13-01", "1e99", "Gear"]
    draw, refused = random.Random(0), 0
    for _ in range(120):
        path = draw.choice(sorted(tmp_path.glob("*/*.csv")))
        original = path.read_bytes()
        rows = list(csv.reader(original.decode("utf-8-sig").splitlines()))
        row = draw.choice(rows)
        row[draw.randrange(len(row))] = draw.choice(junk)
        with path.open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        try:
            if path.parent.name == "shop":
                hybrid.read(path.parent)
            else:
                hybrid.check(shop, hybrid.read_result(path.parent, problem=draw.choice([shop, None])))
        except hybrid.InputError:
            refused += 1
        path.write_bytes(original)
    assert 20 < refused < 120
