"""The shop's workbook in a planner's words: orders, routings, work centres, weekly shifts, pay and leave."""

import csv
import random
from datetime import datetime, timedelta

import openpyxl
import pytest

import hybrid
from hybrid.files.tables.delimited import csv_bytes
from hybrid.files.tables.reading import problem_in
from hybrid.files.tables.shop import template
from hybrid.files.tables.writing import answer_sheets, problem_sheets, template_sheets
from hybrid.files.writing import write_shop_template
from hybrid.shop import Shop, ShopPlan
from tests.support.paths import STORED
from tests.support.tables import notices_in, read_tables
from tests.support.tiny_machine_shops import tiny_machine_shop

WEEK = "start date|2027-03-01\nlast day|2027-03-12\ntime unit|1 min"
BASE = {
    "settings": WEEK,
    "shifts": "shift|days|start|end|breaks|premium\nEarly|Mon-Fri|06:00|14:00|10:00-10:30\n"
    "Night|Mon-Fri|22:00|06:00||25%",
    "orders": "order|part|qty|due date|priority\nA|Shaft|10|2 March|3",
    "routings": "part|step|work center|setup time|run time\nShaft|20|Lathes|0.5 h|90 s\n|10|Saw|5 min",
    "work_centres": "work centre|machines|needs\nSaw||sawing\nLathes|Lathe 1|turning: 0.5\nLathes|Lathe 2|turning",
}
STORED_WORKBOOK = STORED.parent / "orders-and-routings"


def shop_with(**tables):
    return read_tables(**BASE | tables)


def test_an_order_takes_its_parts_routing():
    shop = shop_with()
    saw = {"machine": "Saw", "duration": 5, "needs": {"sawing": 1}, "pausable": True, "step": 10}
    lathe = {"machine": "Lathe 1", "duration": 45, "needs": {"turning": 0.5}, "pausable": True, "step": 20}
    lathe["alternatives"] = [{"machine": "Lathe 2", "needs": {"turning": 1}}]
    assert shop.to_dict()["jobs"] == [{"name": "A", "due": 2880, "weight": 3, "operations": [saw, lathe]}]
    assert not shop.notices


def test_the_further_columns_of_orders_and_routings():
    shop = shop_with(
        orders="order|part|quantity|next step|after orders|customer\nA|Shaft|7|20||Acme\nB|shaft|1||A",
        routings="part|step|machine|time per piece (s)|needs|in one go|alternative|wait\n"
        "Shaft|10|Saw|20|none|yes||1 day\nShaft|20|Lathe 2|120|||yes\nShaft|20|Lathe 1|60\nBush|10|Saw|1",
        setups="machine|from|to|duration\nLathes|||20\nSaw|Bush|Shaft|5",
        downtime="machine|start|end\nLathes|2027-03-02",
    )
    (done, turning), (sawing, _) = (job.operations for job in shop.jobs)
    assert (done.done, done.duration, done.wait, done.family) == (True, 3, 0, "Shaft")
    assert (sawing.done, sawing.needs, sawing.pausable, sawing.wait) == (False, {}, False, 1440)
    assert [mode[:2] for mode in turning.modes.values()] == [("Lathe 1", 7), ("Lathe 2", 14)]
    assert [row.machine for row in (*shop.setups, *shop.downtime[:2])] == ["Lathe 1", "Lathe 2"] * 2
    assert (shop.jobs[1].after, shop.notices) == (("A",), ())


def open_hours(shop):
    """Each open hour of the saw, as its date."""
    blocks = shop.timeline.open_time("Saw").blocks
    return {shop.dates.at(time) for start, end in blocks for time in range(start, end, 60)}


@pytest.mark.parametrize("seed", range(15))
def test_a_weekly_pattern_opens_the_hours_that_a_wall_calendar_shows(seed):
    draw = random.Random(seed)
    first, holiday, last = (datetime(2027, 3, 1) + timedelta(days=day) for day in sorted(draw.sample(range(20), 3)))
    rows, expected, offset = [["shift", "days", "start", "end", "breaks"]], set(), draw.randrange(8)
    for number in range(3):
        start, length, days = offset + 8 * number, draw.randint(3, 8), draw.sample(range(7), draw.randint(4, 7))
        pause = draw.randrange(length)
        times = [f"{hour % 24}:00" for hour in (start, start + length, start + pause, start + pause + 1)]
        weekdays = ", ".join(f"{datetime(2027, 3, 1 + day):%a}" for day in days)
        rows.append([f"S{number}", weekdays, times[0], times[1], "-".join(times[2:])])
        for day in (first + timedelta(days=count) for count in range((last - first).days + 1)):
            if day.weekday() in days and day != holiday:
                expected |= {day + timedelta(hours=start + hour) for hour in range(length) if hour != pause}
    settings = f"start date|{first:%Y-%m-%d}\nlast day|{last:%d %B %Y}\ntime unit|1"
    people = f"name|skills|leave\nAda|sawing|{holiday:%a} 09:00-10:00; {first:%d %b}-{holiday:%d %b}"
    shop = shop_with(settings=settings, shifts=rows, holidays=[["date"], [holiday.date()]], employees=people)
    assert open_hours(shop) == expected
    assert problem_in([sheet for sheet in problem_sheets(shop, with_help=False) if not sheet.is_spare], None) == shop


@pytest.mark.parametrize(
    ("person", "settings", "costs"),
    [
        ("|20||||", "", {"Early": 160, "Night": 200}),
        ("|20||||", "unpaid breaks|yes", {"Early": 150, "Night": 200}),
        ("Night||100.10|||", "", {"Night": 125.13}),
        ("Early|||yes||", "", {"Early": 0}),
        ("|||yes||", "", 0),
        ("Early|20||yes|Night|", "", {"Early": 0, "Night": 200}),
        ("Night|20||||90", "", {"Night": 90}),
    ],
)
def test_pay(person, settings, costs):
    people = f"name|skills|shifts|hourly rate|shift rate|salaried|overtime shifts|cost: sawing\nAda|sawing|{person}"
    shop = shop_with(settings=f"{WEEK}\n{settings}", employees=people)
    assert shop.to_dict()["employees"] == [{"name": "Ada", "costs": {"sawing": costs}}]


def test_a_shift_with_other_hours_on_some_days_is_paid_by_them():
    shifts = "shift|days|start|end|premium\nDay|Mon-Thu|07:00|15:00\nDay|Fri|07:00|12:00|2 per hour\nSat|Sat|7:00|9:00"
    people = "name|skills|shifts|hourly rate|leave\nAda|sawing|day|10|Fri Day"
    shop = shop_with(shifts=shifts, employees=people, pinned="employee|shift|activity\nAda|2 March Day|sawing")
    assert shop.employees[0].costs == {"sawing": {"Day": 80, "Day Fri": 60}}
    assert (shop.employees[0].unavailable, shop.assignments[0].shift) == ((4, 10), 1)


@pytest.mark.parametrize(
    ("leave", "missed"),
    [
        ("2027-03-02", (2, 3)),
        ("2-3 March", (2, 3, 4, 5)),
        ("20 Feb to 1 Mar; 2027-03-12 - 2027-04-01", (0, 1, 18, 19)),
        ("2 Mar 05:00-07:00", (1, 2)),
        ("2027-03-02 Night, 2027-03-03 early", (3, 4)),
        ("Fri", (8, 9, 18, 19)),
        ("week 2 Night", (11, 13, 15, 17, 19)),
    ],
)
def test_leave_covers_the_shifts_that_start_on_its_days(leave, missed):
    for heading in ("leave", "unavailable"):
        assert shop_with(employees=f"name|skills|{heading}\nAda|sawing|{leave}").employees[0].unavailable == missed


def test_leave_in_a_table_of_its_own_and_with_equal_shifts():
    tables = {"employees": "name|cost: sawing\nAda|1", "leave": "employee|from|to\nada|2 March|3 March\nAda|5 March"}
    assert shop_with(**tables).employees[0].unavailable == (2, 3, 4, 5, 8, 9)
    settings = "start date|2027-03-01 06:00\nshifts|9\nshift length|8"
    shop = read_tables(settings=settings, operations="job|machine|duration\nA|M|1", **tables)
    assert shop.employees[0].unavailable == (3, 4, 5, 6, 7, 8)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (
            {"routings": "part|work centre|fixed time\nShaft|Lathez|1"},
            "Routings, row 2, column B.*unknown machine or work centre 'Lathez'; did you mean 'Lathes'",
        ),
        ({"downtime": "machine|start|end\nSaw.|2027-03-02"}, "Downtime, row 2, column A.*did you mean 'Saw'"),
        ({"skills": "skill\nsawing\nturnin"}, "Work centres, row 3, column C.*unknown skill 'turning'"),
        ({"skills": "skill\nsawing\nturning", "employees": "name|skills\nAda|sewing"}, "row 2, column B.*'sawing'"),
        ({"orders": "order|part|qty\nA|Shafts|1"}, "Orders, row 2, column B.*did you mean 'Shaft'"),
        ({"orders": "order|part|qty\nA|Shaft"}, r"column C \(qty\): this cell is required"),
        ({"orders": "order|part|qty|priority\nA|Shaft|1|high"}, r"column D \(priority\): expected a number"),
        ({"orders": "order|part|qty\nA|Shaft|1\nTotal||1"}, "row 3, column A.*a row of totals"),
        ({"routings": "part|step|machine|setup\nShaft|10|Saw|1\n|10|Lathes|2"}, "row 3.*yes under 'alternative'"),
        ({"routings": "part|machine|setup\nShaft|Saw"}, "column C.*give a fixed time"),
        ({"settings": "start date|2027-03-01"}, "setting 'last day': the table Shifts needs this"),
        ({"shifts": "shift|days|start|end\nA|Sun|22:00|07:00\nB|Mon|06:00|14:00"}, "row 3.*Mon 06:00, during A"),
        ({"shifts": "shift|days|start|end|breaks\nA|Mon|06:00|14:00|13:30-14:30"}, "must lie within their shift"),
        ({"shifts": "shift|days|start|end|premium\nA|Mon|06:00|14:00|25"}, "such as 25%, 30 per shift"),
        ({"employees": "name|skills|shifts\nAda|sawing|Erly"}, "did you mean 'Early'"),
        ({"employees": "name|skills|shift rate\nAda|sawing|1\nBo|sawing"}, "row 3.*needs an hourly rate"),
        ({"employees": "name|available\nAda|Mon"}, "'unavailable' means the opposite"),
        ({"employees": "name\nAda", "leave": "employee|from\nAdda|2 March"}, "did you mean 'Ada'"),
        ({"orders": "order|part|qty|due\nA|Shaft|1|46448"}, "lost its format. If it stands for 2027-03-02"),
        ({"holidays": "from\n5"}, "expected a date"),
        ({"employees": "name|leave\nAda|2027-03-02 Erly"}, "unknown shift 'Erly'"),
        ({"pinned": "employee|shift|activity\nAda|2027-03-06 Early|sawing"}, "the plan has no such shift"),
    ],
)
def test_a_fault_is_named_with_its_cell(tables, words):
    with pytest.raises(hybrid.InputError, match=words):
        shop_with(**tables)


@pytest.mark.parametrize(
    ("tables", "notice"),
    [
        ({"settings": WEEK.replace("1 min", "30")}, "the time of 2 steps is rounded up to the time unit, 30 min"),
        ({"settings": WEEK.replace("03-01", "03-01 08:00")}, "within the shift Early, which is left out"),
        ({"orders": "order|part|qty|batch\nA|Shaft|1|5"}, "column D (batch): this column is not used"),
        ({"orders": "order|part|qty\nA|Shaft|1|5"}, "column D (no heading): this column is not used"),
        ({"routings": "part|machine|setup\nShaft|Saw|1\nShaft.|Saw|1"}, "row 3, column A (part): 'Shaft' and 'Shaft.'"),
        ({"stock": "part\nShaft"}, "sheet Stock: this table is not used"),
    ],
)
def test_what_is_guessed_or_left_out_earns_a_notice(tables, notice):
    assert notice in notices_in(shop_with(**tables))


def test_the_template_explains_itself_and_opens_with_no_notice(tmp_path):
    write_shop_template(tmp_path / "shop.xlsx")
    write_shop_template(tmp_path / "shop")
    assert hybrid.read(tmp_path / "shop.xlsx", strict=True) == hybrid.read(tmp_path / "shop", strict=True)
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert {sheet.freeze_panes for sheet in book} == {"A2"}
    assert [each.formula1 for each in book["Orders"].data_validations.dataValidation] == ["'Routings'!$A$2:$A$2000"]
    assert "Higher matters more" in next(row[2] for row in book["Help"].values if row[1] == "priority")


def test_a_problem_written_over_the_templates_folder_leaves_no_order_behind(tmp_path):
    write_shop_template(tmp_path)
    hybrid.write(shop := Shop(jobs=[{"name": "A", "operations": [{"machine": "M", "duration": 1}]}]), tmp_path)
    assert hybrid.read(tmp_path, strict=True) == shop


def test_convert_keeps_a_planners_words_and_loses_nothing(tmp_path):
    shop = shop_with(employees="name|skills|leave\nAda|sawing|2-3 March; 8 March Night", holidays="date\n5 March")
    hybrid.write(shop, tmp_path / "shop")
    text = "".join(path.read_text("utf-8-sig") for path in (tmp_path / "shop").iterdir())
    for words in (
        "Night,Mon-Fri,22:00,06:00",
        "2027-03-02 to 2027-03-03; 2027-03-08 22:00-06:00",
        "A,20,Lathe 1,45 min",
    ):
        assert words in text
    assert hybrid.read(tmp_path / "shop", strict=True) == shop


def test_every_field_survives_dates(tmp_path):
    for seed in range(20):
        unit = [None, 1, 45, 480, 10080 // tiny_machine_shop(seed).get("calendar", {}).get("period", 7)][seed % 5]
        dating = {"start_date": f"2027-03-0{1 + seed % 7}T{seed % 2 * 6:02}:00", "time_unit": unit}
        shop, path = (
            Shop.parse(tiny_machine_shop(seed) | dating),
            tmp_path / (f"{seed}.xlsx" if seed < 2 else str(seed)),
        )
        hybrid.write(shop, path)
        assert hybrid.read(path) == shop, seed


def test_damaged_cells_never_crash():
    junk = ["", "none", "-1", "0", "9" * 20, "1e99", "yes", "Mon", "Early", "Saw", "10:00", "9999-12-31", "3 Mar", "5%"]
    tables = {sheet.name: sheet.rows for sheet in template_sheets(with_help=False) if not sheet.is_spare}
    draw, refused = random.Random(0), 0
    for _ in range(100):
        row = draw.choice(tables[draw.choice(["Settings", *template.TABLES])])
        at = draw.randrange(len(row))
        original, row[at] = row[at], draw.choice(junk)
        try:
            read_tables(**tables)
        except hybrid.InputError:
            refused += 1
        row[at] = original
    assert 20 < refused < 100


def test_the_stored_workbook_and_its_plan_open_whole():
    shop = hybrid.read(STORED_WORKBOOK / "shop.xlsx")
    assert shop == hybrid.read(STORED_WORKBOOK / "shop.json")
    plan = hybrid.read_result(STORED_WORKBOOK / "plan.json").plan
    assert hybrid.read_result(STORED_WORKBOOK / "plan", problem=shop).plan == plan


def test_a_duration_beyond_the_calendar_is_refused():
    jobs = [{"name": "A", "due": 1, "operations": [{"machine": "M", "duration": 10**7}]}]
    plan = ShopPlan(starts={"A": (0,)})
    result = hybrid.Result(kind="shop", status="feasible", objectives={}, bounds={}, plan=plan, seconds=1.0)
    with pytest.raises(hybrid.InputError, match="year 9999"):
        answer_sheets(Shop(jobs=jobs, start_date="2027-03-01", time_unit=10**6), result)


@pytest.fixture
def edited(tmp_path):
    """Reads a plan's tables after changing cells of the last row of one."""
    shop = shop_with(employees="name|skills\nAda|sawing, turning")
    plan = {
        "starts": {"A": [360, 365]},
        "machines": {"A": ["Saw", "Lathe 1"]},
        "pieces": {"A": [[[360, 365]], [[365, 410]]]},
    }
    plan = ShopPlan.parse(plan | {"assignments": [{"employee": "Ada", "shift": 0, "activity": "sawing"}]})
    result = hybrid.Result(kind="shop", status="feasible", objectives={}, bounds={}, plan=plan, seconds=1.0)

    def read(table, **changes):
        for sheet in answer_sheets(shop, result):
            if sheet.name in ("Schedule", "Crew", "Summary"):
                (tmp_path / f"{sheet.name}.csv").write_bytes(csv_bytes(sheet))
        rows = list(csv.reader((tmp_path / table).read_text("utf-8-sig").splitlines()))
        assert rows[-1][:2] in (["A", "20"], ["Ada", "2027-03-01 Early"])
        rows[-1] = [changes.get(heading, cell) for heading, cell in zip(rows[0], rows[-1], strict=True)]
        (tmp_path / table).write_text("\n".join(map(",".join, rows)))
        return hybrid.read_result(tmp_path, problem=shop)

    return read


def test_work_that_is_moved_by_its_date_pauses_where_the_shop_closes(edited):
    result = edited("Schedule.csv", start="2 Mar 09:30")
    assert (result.plan.pieces["A"][1], result.notices) == (((2010, 2040), (2070, 2085)), ())


def test_a_person_is_moved_by_a_shifts_day_and_name(edited):
    assert edited("Crew.csv", shift="2027-03-02 Night").plan.assignments[0].shift == 3


@pytest.mark.parametrize(
    ("table", "column", "value"),
    [("Schedule.csv", "duration", "0:50"), ("Schedule.csv", "end", "1 Mar 09:00"), ("Crew.csv", "shift number", "2")],
)
def test_an_edit_that_cannot_count_is_named(edited, table, column, value):
    (notice,) = edited(table, **{column: value}).notices
    assert f"({column})" in notice.place
