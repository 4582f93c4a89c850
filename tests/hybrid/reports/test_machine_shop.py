"""A machine shop's plan in the terminal, on a page, in calendars and as stored files."""

import pytest

import hybrid
from hybrid.reports.pages.shop import plan_markup
from hybrid.reports.shop import appointments, plan_lines
from hybrid.shop import Shop, ShopPlan
from tests.support.gear_shop import gear_plan, gear_shop
from tests.support.paths import STORED

SHOP, PLAN = Shop.parse(gear_shop()), ShopPlan.parse(gear_plan())
SAMPLES = STORED.parent / "machine-shop"


def test_the_terminal_shows_pieces_setups_late_jobs_and_named_shifts():
    text = "\n".join(plan_lines(SHOP, PLAN, 100))
    assert "Lathe  Gear 2-4 + 5-8 (set-up 0-2)" in text
    assert "Gear  1 late: due at 7, ends at 8" in text
    assert "shift 1 (Late), 8-14  Bo (fitting)" in text


def test_the_page_shows_them_too():
    page = plan_markup(SHOP, PLAN)
    for words in ("on Lathe): 5 to 8", "set-up for Gear", "Late jobs", "fitting in shift 1 (Late), at a cost of 7.50"):
        assert words in page


def test_appointments_have_the_calendars_times():
    assert {name: [each[:2] for each in mine] for name, mine in appointments(SHOP, PLAN, None)} == {
        "Ada": [(0, 8)],
        "Bo": [(8, 14)],
    }


@pytest.mark.parametrize("ending", [".json", ".xlsx"])
def test_the_stored_samples_open_whole(ending):
    shop = hybrid.read(SAMPLES / f"gears{ending}")
    assert shop.replace(previous=None, now=0, jobs=SHOP.jobs) == SHOP
    assert shop == hybrid.read(SAMPLES / "gears.json")
    assert (shop.now, shop.previous, shop.operations[0].worked) == (3, PLAN, ((2, 3),))
    result = hybrid.read_result(SAMPLES / f"gears-solve{ending}", problem=shop)
    assert result.plan == PLAN
    assert hybrid.check(shop, result).valid
