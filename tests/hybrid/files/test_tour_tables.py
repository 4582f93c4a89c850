import logging
from datetime import datetime, time

import openpyxl
import pytest

import hybrid
from hybrid.tour import Tour, generate_ward
from tests.support.tiny_tours import tiny_ward

DAY, WEEK = 1440, 10080
DATED = "start date,2027-03-01"


@pytest.fixture
def read(tmp_path, caplog):
    caplog.set_level(logging.INFO, "hybrid")

    def read(tasks="name,start,end", employees="name\nIra", settings="", **others):
        for name, text in (
            {"tasks": tasks, "employees": employees, "settings": f"kind,tour\n{settings}"} | others
        ).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return hybrid.read(tmp_path)

    return read


def days(first, last=None):
    return first * DAY, ((first if last is None else last) + 1) * DAY


@pytest.mark.parametrize("form", ["tour.xlsx", "tour"])
def test_every_field_survives_the_tables(tmp_path, form):
    odd = {"assignments": {"T0": []}, "previous": {"T0": ["E0"], "T1": "E0"}, "start_date": "2027-03-03"}
    tours = [tiny_ward(seed) for seed in range(12)] + [tiny_ward(1).replace(**odd), generate_ward(employees=8)]
    for tour in tours:
        hybrid.write(tour, tmp_path / form)
        blank_rules = [
            person.replace(rules=(person.rules and person.rules.to_dict()) or None) for person in tour.employees
        ]
        assert hybrid.read(tmp_path / form) == tour.replace(employees=blank_rules)


@pytest.mark.parametrize("form", ["plan.xlsx", "plan.csv"])
def test_a_plan_with_teams_and_open_places_reads_back(tmp_path, caplog, form):
    tasks = [{"name": "Trio", "start": 480, "end": 540, "people": 3}, {"name": "Solo", "start": 10560, "end": 10620}]
    tour = Tour.parse({"weeks": 2, "tasks": tasks, "employees": [{"name": "Ira"}], "start_date": "2027-03-01"})
    result = hybrid.solve(tour)
    hybrid.write(result, tmp_path / form, problem=tour)
    assert result.plan.to_dict() == {"assignments": {"Trio": ["Ira"], "Solo": "Ira"}}
    assert hybrid.read_result(tmp_path / form, problem=tour).plan == result.plan
    assert not caplog.text
    if form.endswith("csv"):
        (tmp_path / form).write_bytes((tmp_path / form).read_bytes().replace(b"week 2 Mon 08:00", b"week 2 Tue 08:00"))
        assert hybrid.read_result(tmp_path / form, problem=tour).plan == result.plan
        assert "row 4, column C (start): this differs from the task" in caplog.text
    else:
        book = openpyxl.load_workbook(tmp_path / form)
        headings, ira, left = book["Rota"].values
        assert (headings[8], ira[1], ira[8]) == ("Mon 8 Mar", "08:00-09:00 Trio", "08:00-09:00 Solo")
        assert left[:2] == ("(left over)", "08:00-09:00 Trio (2 of 3 places)")
        assert list(book["Hours"].values)[1] == ("Ira", 2, 2, 0, 2, 1, 1)


@pytest.mark.parametrize(
    ("day", "settings", "expected"),
    [
        ("Mon-Fri", "", dict(zip(["Mon", "Tue", "Wed", "Thu", "Fri"], range(5), strict=True))),
        ("Sat to Mon", "", {"Mon": 0, "Sat": 5, "Sun": 6}),
        ('"Tue, Thursday"', "", {"Tue": 1, "Thu": 3}),
        ("daily", "start date,2027-03-06", {"Sat": 5, "Sun": 6}),
        ("Wed", "weeks,2", {"week 1 Wed": 2, "week 2 Wed": 9}),
        ("week 2 Sat-Sun", "", {"week 2 Sat": 12, "week 2 Sun": 13}),
        ("2027-03-07 - 2027-03-08", DATED, {"2027-03-07": 6, "2027-03-08": 7}),
        ("2027-03-16", DATED, {"": 15}),
    ],
)
def test_a_task_repeats_on_its_days(read, day, settings, expected):
    tour = read(f"name,day,start,end,people\nWatch,{day},22:00,06:00,2", settings=settings)
    assert [(task.name, task.start, task.end, task.people) for task in tour.tasks] == [
        (f"Watch {name}".strip(), number * DAY + 1320, number * DAY + 1800, 2) for name, number in expected.items()
    ]
    assert tour.weeks == max(expected.values()) // 7 + 1


def test_a_weekly_group_is_one_for_each_week_and_repeats_can_be_pinned(read):
    tasks = "name,day,start,end,together\nCall,weekend,08:00,16:00,call"
    tour = read(tasks, settings="weeks,2", pinned="task,employee\nCall week 2 Sun,Ira")
    assert [task.together for task in tour.tasks] == ["call week 1"] * 2 + ["call week 2"] * 2
    assert tour.assignments == {"Call week 2 Sun": "Ira"}


def test_one_name_on_several_rows_is_told_apart(read):
    tour = read(
        "name,start,end\nDesk,Mon 08:00,09:00\nDesk,Tue 08:00,09:00\nTill,Mon 08:00,09:00\nTill,Mon 10:00,11:00"
    )
    assert [task.name for task in tour.tasks] == ["Desk Mon", "Desk Tue", "Till Mon 08:00", "Till Mon 10:00"]


@pytest.mark.parametrize(
    ("text", "settings", "expected"),
    [
        ("Mon-Wed", "", [days(0, 2)]),
        ("Wed", "weeks,2", [days(2), days(9)]),
        ("week 2", "weeks,2", [days(7, 13)]),
        ("2027-03-02", DATED, [days(1)]),
        ("2027-03-02 - 2027-03-04", DATED, [days(1, 3)]),
        ("2.3.2027-4.3.2027", DATED, [days(1, 3)]),
        ("2027-03-02 12:00 to 2027-03-04", DATED, [(DAY + 720, 4 * DAY)]),
        ("2027-03-02 08:00-12:00", DATED, [(DAY + 480, DAY + 720)]),
        ("2027-02-22 00:00 - 2027-03-04 00:00; 2027-02-01", DATED, [days(0, 2)]),
        ("Mon-Tue 22:00-06:00", "", [(1320, 1800), (DAY + 1320, DAY + 1800)]),
        ("Fri 22:00-Mon 06:00", "", [(4 * DAY + 1320, WEEK + 360)]),
        ("week 2 Fri 22:00-Sun 06:00", "weeks,3", [(11 * DAY + 1320, 13 * DAY + 360)]),
        ("100-200", "weeks,2", [(100, 200)]),
        ("(never)", "", []),
    ],
)
def test_periods(read, text, settings, expected):
    (person,) = read(employees=f"name,available,unavailable\nIra,{text},{text}", settings=settings).employees
    assert list(person.available) == list(person.unavailable) == expected


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"tasks": "name,day,start,end\nA,Mon,0800,1200"}, r"column C.*write 08:00"),
        ({"tasks": "name,day,start,end\nA,Mon-Fri,Mon 08:00,12:00"}, "starts at a time of day"),
        ({"tasks": "name,day,start,end\nA,Tue,Mon 08:00,12:00"}, "not on the weekday"),
        ({"tasks": "name,day,start,end\nA,Mon-Fry,08:00,12:00"}, "expected a weekday, not 'fry'"),
        ({"tasks": "name,start,end\nA,week 3 Mon 08:00,12:00", "settings": "weeks,2"}, "in week 3.*raise weeks"),
        ({"tasks": "name,start,end\nA,20000,20060"}, "in week 2.*raise weeks"),
        ({"tasks": "name,day,start,end" + "\nA,daily,08:00,09:00" * 20, "settings": "weeks,520"}, "at most 50000"),
        ({"employees": "name,unavailable\nIra,2027-03-02"}, "needs a start date"),
        ({"employees": "name,unavailable\nIra,08:00-12:00"}, "give the day too"),
        ({"employees": "name,unavailable\nIra,Wed 14:00-Wed 08:00"}, "must be after the start"),
        ({"employees": "name,unavailable\nIra,2027-03-04 - 2027-03-02", "settings": DATED}, "ends before it starts"),
        ({"settings": "weeks,0"}, "must be at least 1"),
    ],
)
def test_faults_name_their_cause(read, tables, message):
    with pytest.raises(hybrid.InputError, match=message):
        read(**tables)


@pytest.mark.parametrize(
    ("tables", "notice"),
    [
        ({"settings": "min daily rest,11"}, "read as 11 minutes"),
        ({"employees": "name,max weekly work\nIra,20"}, "read as 20 minutes"),
        ({"employees": 'name,unavailable\nIra,"Mon, Wed 08:00-12:00"'}, "read as all of Mon"),
        ({"tasks": "name,day,start,end\nA,Mon,1000,1200"}, "which is 16:40"),
    ],
)
def test_a_doubtful_reading_earns_a_notice(read, caplog, tables, notice):
    read(**tables)
    assert notice in caplog.text


def test_excels_own_dates_and_times(tmp_path):
    book = openpyxl.Workbook()
    sheets = {
        "Settings": [["kind", "tour"], ["start date", datetime(2027, 3, 1)]],
        "Employees": [["name", "unavailable"], ["Kitchen\u00a0Ira", datetime(2027, 3, 2)]],
        "Tasks": [["name", "day", "start", "end"], ["Desk", datetime(2027, 3, 9), time(22), datetime(1904, 1, 2)]],
    }
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "tour.xlsx")
    tour = hybrid.read(tmp_path / "tour.xlsx")
    assert (tour.weeks, tour.tasks[0].start, tour.tasks[0].end) == (2, 8 * DAY + 1320, 9 * DAY)
    assert tour.employees[0].unavailable == (days(1),)
    hybrid.write(tour, tmp_path / "again.xlsx")
    assert openpyxl.load_workbook(tmp_path / "again.xlsx")["Employees"]["A2"].value == "Kitchen\u00a0Ira"
