"""A machine shop's plan in the terminal, in workbooks, in calendars and as stored files."""

import json
from dataclasses import replace
from datetime import datetime, timedelta

import icalendar
import openpyxl
import pytest

import hybrid
from formulations.core.notices import Notice
from hybrid.api.check import presentable
from hybrid.reports.answers import front_lines, result_lines
from hybrid.shop import Shop, ShopPlan
from tests.support.gear_shop import gear_plan, gear_shop
from tests.support.paths import STORED
from tests.support.planned import choice_of_two, result_of
from tests.support.shops import plan_of, workshop

SHOP, PLAN = Shop.parse(gear_shop()), ShopPlan.parse(gear_plan())
SAMPLES = STORED.parent / "machine-shop"


def terminal(shop, plan):
    return [" ".join(line.split()) for line in result_lines(shop, presentable(shop, result_of(plan)), 100)]


def sheets_of(tmp_path, shop, answer):
    hybrid.write(answer, tmp_path / "plan.xlsx", problem=shop)
    return openpyxl.load_workbook(tmp_path / "plan.xlsx")


def records(sheet):
    header, *rows = sheet.values
    return [{heading: cell for heading, cell in zip(header, row, strict=True) if cell is not None} for row in rows]


def test_the_terminal_starts_with_the_late_orders_and_speaks_in_dates():
    lines = terminal(SHOP, PLAN)
    assert lines[0] == "Gear is late by 1 h"
    assert lines.index("Bottleneck People for turning") < lines.index("Valid plan") < lines.index("tardiness 2 h")
    assert "2 h for its set-up on Lathe, 1 h for closed time" in lines
    assert "Lathe Gear Mon 1 Mar 08:00-14:00 set-up 2 h" in lines
    assert "Mon 1 Mar 06:00-14:00, Early Ada (turning) at Lathe, Mill" in lines


def test_without_dates_it_keeps_its_numbers_and_without_due_dates_its_first_line():
    lines = terminal(SHOP.replace(start_date=None), PLAN)
    assert "Lathe Gear 2-4 + 5-8 (set-up 0-2)" in lines
    assert "shift 1 (Late), 8-14 Bo (fitting) at Bench, Booth (pool)" in lines
    assert terminal(workshop(), plan_of())[0] == "Valid plan"


def test_a_front_is_a_menu_in_the_terminal_and_in_the_workbook(tmp_path):
    shop, front = choice_of_two()
    lines = [line.strip() for line in front_lines(shop, presentable(shop, front))]
    offer = lines.index("For 150 more, every order is on time (point 0)")
    details = ["weighted lateness falls by 16 h", "now on time: Rush", "opens Late on Mon 1 Mar"]
    assert lines[offer + 1 : offer + 4] == details
    assert lines[-2] == "For researchers"
    assert [row["point"] for row in records(sheets_of(tmp_path, shop, front)["Menu"])] == [1, 0]


def test_the_workbook_has_the_lists_with_filters_and_is_still_a_plan(tmp_path):
    book = sheets_of(tmp_path, SHOP, replace(result_of(PLAN), notices=(Notice("cell", "a guess"),)))
    assert next(book.worksheets[0].values) == ("The plan", "Gear is late by 1 h")
    for name in ("Order status", "Waits", "Dispatch", "People by date", "Machine loads", "Skill loads"):
        assert book[name].auto_filter.ref
    gear = records(book["Order status"])[0]
    assert (gear["order"], gear["ends"], gear["late by"]) == ("Gear", datetime(2027, 3, 1, 14), timedelta(hours=1))
    lathe = records(book["Dispatch"])[0]
    assert (lathe["shift"], lathe["set-up"], lathe["people"]) == ("Early", timedelta(hours=2), "Ada")
    assert lathe["next"] == "Bench, Booth"
    assert records(book["People by date"])[0]["machines"] == "Lathe, Mill"
    assert records(book["Notices"]) == [{"place": "cell", "notice": "a guess"}]
    again = hybrid.read_result(tmp_path / "plan.xlsx", problem=SHOP)
    assert (again.plan, again.notices) == (PLAN, ())


def test_a_replans_workbook_lists_the_changes(tmp_path):
    shop, front = choice_of_two()
    result = hybrid.solve(shop, start_from=front.points[1], method="cp-sat", threads=1)
    rows = records(sheets_of(tmp_path, shop, result)["Changes"])
    assert [row["what"] for row in rows] == ["order", "operation", "person", "person"]
    assert rows[1]["now"] == "Saw, Mon 1 Mar 14:00-22:00"


def test_a_classical_plan_keeps_its_csv_files(tmp_path):
    hybrid.write(result_of(plan_of()), tmp_path / "plan", problem=workshop())
    assert {path.stem for path in (tmp_path / "plan").iterdir()} == {"schedule", "crew", "summary"}


def test_a_calendar_names_the_machines_and_their_work(tmp_path):
    hybrid.write(result_of(PLAN), tmp_path / "plan.ics", problem=SHOP)
    [event] = icalendar.Calendar.from_ical((tmp_path / "plan-calendars" / "Ada.ics").read_bytes()).walk("VEVENT")
    assert (event.decoded("dtstart"), event["location"]) == (datetime(2027, 3, 1, 6), "Lathe, Mill")
    assert "Mon 1 Mar 06:00-08:00, Mill: Case, step 0" in event["description"].splitlines()


def test_names_stay_text_in_every_output(tmp_path):
    names = {"Gear": "=1+1", "Lathe": "@SUM(1)\x1b[2J", "Ada": "-x\r\nEND:VEVENT", "Early": "+</script><b>"}

    def renamed(data):
        text = json.dumps(data)
        for old, new in names.items():
            text = text.replace(json.dumps(old), json.dumps(new))
        return json.loads(text)

    shop, plan = Shop.parse(renamed(gear_shop())), ShopPlan.parse(renamed(gear_plan()))
    assert all(line.isprintable() for line in result_lines(shop, presentable(shop, result_of(plan)), 100))
    book = sheets_of(tmp_path, shop, result_of(plan))
    assert not any(cell.data_type == "f" for sheet in book for row in sheet.rows for cell in row)
    assert records(book["Dispatch"])[0]["order"] == "=1+1"
    for name in ("plan", "plan.ics", "plan.html"):
        hybrid.write(result_of(plan), tmp_path / name, problem=shop)
    assert ",'=1+1," in (tmp_path / "plan" / "dispatch.csv").read_text()
    assert (tmp_path / "plan.ics").read_text().splitlines().count("END:VEVENT") == 2
    assert "</script><b>" not in (tmp_path / "plan.html").read_text()


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
def test_the_stored_samples_open_whole(ending):
    shop = hybrid.read(SAMPLES / f"gears{ending}")
    assert shop.replace(previous=None, now=0, jobs=SHOP.jobs) == SHOP
    assert shop == hybrid.read(SAMPLES / "gears.json")
    assert (shop.now, shop.previous, shop.operations[0].worked) == (3, PLAN, ((2, 3),))
    result = hybrid.read_result(SAMPLES / f"gears-solve{ending}", problem=shop)
    assert result.plan == PLAN
    assert hybrid.check(shop, result).valid
