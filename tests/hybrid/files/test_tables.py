import csv
import datetime
import json
import zipfile

import jsonschema
import openpyxl
import pytest

import hybrid
from hybrid.files.published import example, schema
from hybrid.kinds import NAMES
from hybrid.shop import Shop
from tests.support.awkward import awkward
from tests.support.paths import EXAMPLES, ROOT
from tests.support.tiny_rosters import tiny_roster
from tests.support.tiny_shops import tiny_shop
from tests.support.tiny_tours import tiny_tour
from tests.support.tiny_workloads import tiny_workload

each_kind = pytest.mark.parametrize("kind", NAMES)


def samples():
    yield from map(awkward, NAMES)
    for seed in range(12):
        yield from (
            Shop.parse(tiny_shop(seed)),
            tiny_roster(seed, seed % 3 == 0)[0],
            tiny_workload(seed),
            tiny_tour(seed),
        )
    people = [{"name": name, "costs": {"a": [1.234], "A": 1.5}} for name in ("ada", "Ada")]
    yield example("shop").replace(employees=people, objective=["cost"], start_date="2027-03-01 06:00", time_unit=15)


@pytest.mark.parametrize("name", ["book.xlsx", "folder"])
def test_nothing_is_lost_on_the_way_to_tables_and_back(tmp_path, name):
    # The two share all but the storing of cells, so a workbook, which is slow, takes every third tiny problem.
    for index, problem in enumerate(samples()):
        if name == "book.xlsx" and not problem.start_date and index % 3:
            continue
        hybrid.write(problem, path := tmp_path / f"{index}{name}")
        assert hybrid.read(path) == problem, index


@each_kind
@pytest.mark.parametrize("name", ["plan.xlsx", "plan.csv", "folder"])
def test_a_plan_comes_back_from_its_tables(tmp_path, kind, name):
    problem = awkward(kind)
    result = hybrid.solve(problem, objective=[])
    hybrid.write(result, tmp_path / name, problem=problem)
    assert hybrid.check(problem, hybrid.read_result(tmp_path / name, problem=problem)).objectives == result.objectives


def test_names_stay_text(tmp_path):
    for name in ("book.xlsx", "folder"):
        hybrid.write(awkward("shop"), tmp_path / name)
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "book.xlsx") for row in sheet.rows for cell in row]
    assert "=1+1" in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}
    rows = [
        row for path in (tmp_path / "folder").iterdir() for row in csv.reader(path.read_text("utf-8-sig").splitlines())
    ]
    assert not [cell for row in rows for cell in row if cell.startswith(("=", "+", "@"))]


def test_check_names_what_an_edit_of_the_workbook_broke(tmp_path):
    shop = example("shop")
    hybrid.write(hybrid.solve(shop), path := tmp_path / "plan.xlsx", problem=shop)
    book = openpyxl.load_workbook(path)
    book["Schedule"]["D3"], book["Schedule"]["A3"] = 0, " KITCHEN "
    book.save(path)
    broken = hybrid.check(shop, hybrid.read_result(path, problem=shop)).violations
    assert "Kitchen (operation 1, on Router) starts at 0" in broken[0].message


def folder_of(tmp_path, encoding="utf-8", **tables):
    for name, text in tables.items():
        (tmp_path / f"{name}.csv").write_bytes(text.encode(encoding))
    return tmp_path


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_tables_as_people_type_them(tmp_path, caplog, encoding):
    tables = {
        "SETTINGS": "Shift_Length;8,0\rshifts; 4\r",
        "Operations": "Our jobs, week 3\r\n\r\n JOB ;Machine;Duration;Needs;remarks\r\n"
        "B\u00e4nk;Saw;5,0;Sawing;x\r\n;;;;\r\n;saw ;2;sawing: 2;\r\n",
        "employees": "Name\tCost SAWING\tExtra\nAda\t1,5\tNo\nBo\t1; 2,25\tYES\n",
    }
    operations = [
        {"machine": "Saw", "duration": time, "needs": {"Sawing": people}} for time, people in ((5, 1), (2, 2))
    ]
    people = [{"name": "Ada", "costs": {"Sawing": 1.5}}, {"name": "Bo", "costs": {"Sawing": [1, 2.25]}, "extra": True}]
    clean = {
        "shifts": 4,
        "shift_length": 8,
        "jobs": [{"name": "B\u00e4nk", "operations": operations}],
        "employees": people,
    }
    caplog.set_level("INFO")
    assert hybrid.read(folder_of(tmp_path, encoding, **tables)) == Shop.parse(clean)
    assert "Operations.csv, row 3, column E (remarks): this column is not used" in caplog.text


def test_excels_own_times_and_dates(tmp_path):
    book = openpyxl.Workbook()
    tables = {
        "Settings": [["start date", datetime.date(2027, 3, 1)], ["max daily work", datetime.timedelta(hours=9)]],
        "Employees": [["name", "target", "unavailable"], [7, datetime.time(10, 30), "wed; Sun 22:00 - Mon 6:00"]],
        "Tasks": [
            ["name", "day", "start", "end"],
            ["a", "Monday", datetime.time(22), 0.25],
            ["b", None, datetime.datetime(2027, 3, 2, 6), "2:30 pm"],
        ],
    }
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "week.xlsx")
    tour = hybrid.read(tmp_path / "week.xlsx")
    assert [(task.start, task.end) for task in tour.tasks] == [(1320, 1800), (1800, 2310)]
    assert (tour.rules.max_daily_work, tour.employees[0].name, tour.employees[0].target) == (540, "7", 630)
    assert tour.employees[0].unavailable == ((2880, 4320), (9960, 10440))


def test_all_faults_come_at_once_with_their_cells(tmp_path):
    tables = {
        "jobs": 'job,operator,duration\nA,Noor,x\nB,Piet,-1\nC,Piet,"1,234"\n',
        "limits": "operator,start,end,max work\nNor,0,5,1\nPiet,5,2,1\n",
    }
    with pytest.raises(hybrid.InputError) as caught:
        hybrid.read(folder_of(tmp_path, **tables))
    for words in (
        "jobs.csv, row 2, column C (duration): expected a number, not 'x'",
        "jobs.csv, row 3, column C (duration): must be at least 0",
        "row 4, column C (duration): 1,234 could have a decimal or a thousands separator",
        "limits.csv, row 2, column A (operator): unknown operator 'Nor'; did you mean 'Noor'?",
        "limits.csv, row 3, column C (end): must be after the start",
    ):
        assert words in str(caught.value)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        ({"operations": "job,machine,duration,dedline\nA,M,1,5"}, "did you mean 'deadline'"),
        ({"operations": "job,machine\nA,M"}, "the column 'duration' is required"),
        ({"operations": "job,machine,duration\nA,M,1,5"}, "more cells than there are headings"),
        ({"operations": "job,machine,duration\nA,M,1", "employes": "name\nAda"}, "did you mean 'employees'"),
        ({"operations": "job,machine,duration\nA,M,1", "settings": "start date,01/02/2027"}, "not one clear date"),
        ({"tasks": "name,start,end\na,06:00,07:00", "employees": "name\nAda"}, "give the weekday too"),
        ({"tasks": "name,start,end", "employees": "name,target\nAda,5\nTotal,5"}, "row 3.*a row of totals"),
        (
            {"tasks": "name,start,end", "employees": "name\nAda\nADA"},
            r"row 3.*already the name of employees.csv, row 2",
        ),
    ],
)
def test_what_is_unclear_is_never_read_in_silence(tmp_path, tables, words):
    with pytest.raises(hybrid.InputError, match=words):
        hybrid.read(folder_of(tmp_path, **tables))


def test_a_markdown_fence_is_no_part_of_the_text(tmp_path):
    tables = {"settings": "shifts,2\nshift length,8", "operations": "job,machine,duration\nA,M,1"}
    shop = hybrid.read(folder_of(tmp_path, **tables, employees="```csv\nname\nAda\n```\n"))
    assert [person.name for person in shop.employees] == ["Ada"]
    (path := tmp_path / "shop.json").write_text(f"```json\n{json.dumps(shop.to_dict())}\n```")
    assert hybrid.read(path) == shop


def test_a_formula_with_no_value_is_not_a_blank(tmp_path):
    hybrid.write(example("shop"), path := tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(path)
    book["Operations"]["G2"] = "=5*8"
    book.save(path)
    with pytest.raises(hybrid.InputError, match=r"sheet Operations, row 2, column G \(deadline\): the cell's formula"):
        hybrid.read(path)


@pytest.mark.parametrize("name", ["wide.xlsx", "wide"])
def test_a_table_too_wide_to_read_back_is_not_written(tmp_path, name):
    people = [{"name": "Ada", "costs": {f"skill {number}": 1 for number in range(2001)}}]
    with pytest.raises(hybrid.InputError, match=r"Employees, of 2 rows and 20\d\d columns, is too large"):
        hybrid.write(example("shop").replace(employees=people), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_cells_past_the_last_column_are_refused_unless_blank(tmp_path):
    table = "job,machine,duration\nA,M,1" + "," * 2000
    assert hybrid.read(folder_of(tmp_path, operations=table)).kind == "shop"
    with pytest.raises(hybrid.InputError, match=r"operations.csv, row 2: a table may have at most 2000 columns") as e:
        hybrid.read(folder_of(tmp_path, operations=table + "5"))
    assert "not valid CSV" not in str(e.value)
    hybrid.write(example("shop"), path := tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(path)
    book["Operations"].cell(3, 2001, 5)
    book.save(path)
    with pytest.raises(hybrid.InputError, match="sheet Operations, row 3: a table may have at most 2000 columns"):
        hybrid.read(path)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * (101 * 2**20))
    with pytest.raises(hybrid.InputError, match="unpacks to more than"):
        hybrid.read(path)


@each_kind
def test_the_published_schema_is_current_and_takes_the_example(kind):
    assert json.loads((ROOT / "docs" / "schemas" / f"{kind}.json").read_text()) == schema(kind)
    data = json.loads(EXAMPLES[kind].read_text())
    jsonschema.validate(data | {"objective": None}, schema(kind))
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(data | {"colour": "red"}, schema(kind))
