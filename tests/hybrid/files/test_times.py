"""Durations and dates in the cells of a shop or a workload, and the unit of time that they need."""

from datetime import date, datetime, time, timedelta

import openpyxl
import pytest

import hybrid
from tests.support.tables import notices_in, read_tables

MONDAY_8 = "start date|2027-03-01 08:00"


def shop_with(settings=MONDAY_8, duration=1, **cells):
    rows = [
        ["job", "machine", "duration", *(key.replace("_", " ") for key in cells)],
        ["A", "M", duration, *cells.values()],
    ]
    return read_tables(settings=settings, operations=rows)


@pytest.mark.parametrize(
    ("cell", "unit", "units"),
    [
        (2, None, 2),
        ("2 h", None, 2),
        (1.5, 30, 3),
        ("1,5 h", 30, 3),
        ("90 min", 30, 3),
        ("1 h 30 min", 30, 3),
        ("1h30", 30, 3),
        ("0:45", 15, 3),
        ("01:10:00", 10, 7),
        (time(1, 30), 30, 3),
        (timedelta(hours=26), None, 26),
        (datetime(1900, 1, 1, 2), None, 26),
        (0.3333, 20, 1),
        ("7 mins", 1, 7),
    ],
)
def test_a_duration_takes_the_coarsest_unit_that_holds_it(cell, unit, units):
    shop = shop_with("kind|shop", cell)
    workload = read_tables(jobs=[["job", "operator", "duration"], ["A", "Noor", cell]])
    assert (shop.time_unit, shop.operations[0].duration, shop.notices) == (unit, units, ())
    assert (workload.time_unit, workload.jobs[0].tasks[0].duration) == (unit, units)


def test_bare_numbers_stay_hours_beside_a_finer_time_and_follow_a_unit_that_is_set():
    tables = {"operations": "job|machine|duration|deadline\nA|M|2|9\nB|M|0:30"}
    shop = read_tables(settings="shifts|2\nshift length|8", **tables)
    assert (shop.shift_length, shop.jobs[0].deadline, [op.duration for op in shop.operations]) == (16, 18, [4, 1])
    assert [op.duration for op in read_tables(settings="time unit|15", **tables).operations] == [2, 2]


def test_a_heading_may_give_the_unit():
    assert read_tables(operations="job|machine|Duration (min)\nA|M|120\nB|M|3 h").horizon == 5
    assert read_tables(settings="time unit|1", operations="job|machine|duration [h]\nA|M|1.5").horizon == 90


@pytest.mark.parametrize(
    ("column", "cell", "hours"),
    [
        ("deadline", date(2027, 3, 1), 16),
        ("deadline", "2027-03-02", 40),
        ("deadline", "2027-03-02 00:00", 16),
        ("deadline", datetime(2027, 3, 2), 40),
        ("deadline", "2027-03-01 24:00", 16),
        ("due", "2 March 2027", 40),
        ("due", "March 2nd, 2027", 40),
        ("due", "02-Mar-27", 40),
        ("due", "Tue 2 Mar 14:00", 30),
        ("due", "Tuesday, 2 March 2027, 2:00 pm", 30),
        ("due", "2.3.2027", 40),
        ("due", "Tue", 40),
        ("due", "1 Jan 2027", 0),
        ("release", "2027-03-02", 16),
        ("release", "2027-03-01", 0),
        ("release", "20 Dec", 0),
        ("release", "Mon 17:00", 9),
    ],
)
def test_a_date_that_ends_something_counts_whole(column, cell, hours):
    assert getattr(shop_with(**{column: cell}).jobs[0], column) == hours


@pytest.mark.parametrize(
    ("start", "end", "every", "expected"),
    [
        ("Mon 17:00", "Tue 08:00", None, [(9, 24)]),
        ("Fri 22:00", "Mon 06:00", None, [(110, 166)]),
        ("2027-03-02 22:00", "06:00", None, [(38, 46)]),
        ("2027-03-02", "2027-03-03", None, [(16, 64)]),
        (date(2027, 3, 2), None, None, [(16, 40)]),
        (datetime(2027, 3, 1, 22), datetime(2027, 3, 2), None, [(14, 16)]),
        ("2027-02-26", "2027-03-01", None, [(0, 16)]),
        ("2027-02-20", "2027-02-21", None, []),
        ("12:00", "13:00", "1 day", [(4, 5)]),
        ("07:00", "09:00", "1 day", [(0, 1), (23, 25)]),
    ],
)
def test_intervals(start, end, every, expected):
    downtime = [["machine", "start", "end", "every"], ["M", start, end, every]]
    shop = read_tables(
        settings=f"{MONDAY_8}\nshifts|21\nshift length|8", operations="job|machine|duration\nA|M|1", downtime=downtime
    )
    assert [(stop.start, stop.end) for stop in shop.downtime] == expected
    if not every:
        limits = [["operator", "start", "end", "max work"], ["Noor", start, end, "30 min"]]
        workload = read_tables(settings=MONDAY_8, jobs="job|operator|duration\nA|Noor|0.5", limits=limits)
        assert [(limit.start / 2, limit.end / 2) for limit in workload.limits] == expected


@pytest.mark.parametrize(
    ("cells", "notice"),
    [
        ({"duration": 0.33}, "column C (duration): this is 19.8 minutes, and is rounded up to 20"),
        ({"duration": "2 days"}, "a day is read as 24 h of work"),
        ({"deadline": datetime(2027, 3, 2)}, "this is read as the end of 2027-03-02"),
        ({"due": "2027-02-01"}, "its lateness is counted from the start"),
        ({"due": 46450}, "If it stands for 2027-03-04, format it as a date"),
        ({"duration": 200, "due": "Fri"}, "a weekday is read as the first such day alone"),
        ({"settings": f"{MONDAY_8}\ntime unit|1\nmin rest|11"}, "this is read as 11 minutes. Give a unit"),
    ],
)
def test_a_doubtful_time_earns_a_notice(cells, notice):
    assert notice in notices_in(shop_with(**cells))


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ({"settings": "time unit|60", "duration": "90 min"}, "set the problem's time unit to 30 min"),
        ({"settings": "kind|shop", "deadline": "2 March 2027"}, "needs a start date"),
        ({"deadline": "2027-02-26"}, "before the start date, 2027-03-01 08:00"),
        ({"deadline": "Wed 2 March 2027"}, "2027-03-02 is a Tuesday, not a Wed"),
        ({"deadline": "30 Feb 2027"}, "no such day as 30 feb 2027"),
        ({"deadline": "03/04/2027"}, "not one clear date"),
        ({"deadline": "0800"}, "08:00 for a time of day"),
        ({"deadline": "14:00"}, "give the day too"),
        ({"settings": "start date|1 March"}, "give the year too"),
    ],
)
def test_an_unclear_time_is_refused(cells, words):
    with pytest.raises(hybrid.InputError, match=words):
        shop_with(**cells)


def test_a_tour_takes_the_same_dates():
    tour = read_tables(
        settings="first day|1 Mar 2027",
        tasks="task|date|start|end\nDesk|March 2, 2027|09:00|10:00\nFair||5 Mar 10:00|6 Mar",
        employees="employee|leave\nIra|2-4 March, Sun 7 Mar",
    )
    assert [(task.start / 1440, task.end / 60) for task in tour.tasks] == [(1.375, 34), (4 + 10 / 24, 144)]
    assert tour.employees[0].unavailable == ((1440, 4 * 1440), (6 * 1440, 7 * 1440))


def test_a_cells_format_tells_a_day_from_its_midnight_and_a_percentage_from_an_amount(tmp_path):
    book = openpyxl.Workbook()
    tables = {
        "Settings": [["start date", date(2027, 3, 1)], ["last day", date(2027, 3, 2)]],
        "Shifts": [["shift", "days", "start", "end", "premium"], ["Day", "daily", time(8), time(16), 0.25]],
        "Operations": [["job", "machine", "duration", "due"], ["A", "M", 1, date(2027, 3, 1)]],
        "Employees": [["name", "skills", "shift rate"], ["Ada", "sawing", 100]],
    }
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book["Shifts"]["E2"].number_format = "0%"
    book.save(tmp_path / "shop.xlsx")
    shop = hybrid.read(tmp_path / "shop.xlsx", strict=True)
    assert (shop.jobs[0].due, shop.horizon, shop.employees[0].costs) == (24, 48, {"sawing": 125})


def test_an_answer_is_not_read_in_another_inferred_unit(tmp_path):
    def edited(duration):
        (tmp_path / "shop").mkdir(exist_ok=True)
        (tmp_path / "shop" / "operations.csv").write_text(f"job,machine,duration\nA,M,{duration}\n")
        return hybrid.read(tmp_path / "shop", kind="shop")

    stored = tmp_path / "plan.json"
    halves, quarters, hours = edited("90 min"), edited("45 min"), edited("2 h")
    result = hybrid.solve(halves)
    hybrid.write(result, stored)
    assert hybrid.read_result(stored, problem=halves).time_unit == 30
    assert "time_unit" not in hybrid.solve(halves.replace(time_unit=30)).to_dict()
    with pytest.raises(hybrid.InputError, match="units of 30 min, and the problem in units of 15 min"):
        hybrid.read_result(stored, problem=quarters)
    with pytest.raises(hybrid.InputError, match="units of 30 min, and the problem in units of 60 min"):
        hybrid.solve(hours, start_from=result)
    with pytest.raises(hybrid.InputError, match="units of 30 min"):
        hybrid.check(quarters, result)

    hybrid.write(hybrid.solve(hours), stored)
    assert not hybrid.read_result(stored, problem=hours).notices
    assert "read in units of 30 min" in hybrid.read_result(stored, problem=halves).notices[0].cause
