"""The pages, in a real browser."""

import re
from dataclasses import replace

import pytest
from playwright.sync_api import expect

import hybrid
from formulations.core.notices import Notice
from hybrid.files.published import example
from hybrid.kinds import NAMES
from hybrid.reports.pages import assets, fragments, view_of
from hybrid.shop import Shop, ShopPlan
from tests.support.awkward import NAMES as AWKWARD
from tests.support.awkward import awkward
from tests.support.gear_shop import gear_plan, gear_shop
from tests.support.planned import choice_of_two, long_shop, result_of
from tests.support.shops import workshop

GEARS, PLAN = Shop.parse(gear_shop()), ShopPlan.parse(gear_plan())


def width_of(locator):
    return locator.bounding_box()["width"]


def machines(page):
    return page.locator(".chart").first


def label(page, text):
    return machines(page).locator(".frame .label", has_text=re.compile(f"^{text}$")).first


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("kind", NAMES)
def test_a_plan_is_drawn_on_a_phone_and_its_names_stay_text(show, kind):
    problem = awkward(kind)
    result = replace(hybrid.solve(problem, objective=[]), notices=(Notice("cell", AWKWARD[0]),))
    page = show(problem, result, width=390)
    expect(page.locator(".notices li")).to_have_text(f"cell: {AWKWARD[0]}")
    assert page.locator("script:not([type='application/json'])").count() == 1
    assert page.evaluate("document.documentElement.scrollWidth") == 390
    machines(page).locator("input[type=search]").fill(AWKWARD[0])
    expect(machines(page).locator(".found")).to_contain_text(AWKWARD[0])
    machines(page).locator(".lit rect.bar").first.scroll_into_view_if_needed()
    page.touchscreen.tap(*centre(machines(page).locator(".lit rect.bar").first))
    expect(machines(page).locator(".tooltip")).to_contain_text(re.compile(r"\d\d:\d\d"))
    assert not any(re.search(r"<[^>]* (style|on\w+)=", part) for part in fragments(problem, result).values())


def test_the_top_answers_the_planners_questions_and_the_proof_follows(show):
    page = show(GEARS, replace(result_of(PLAN), bounds={"tardiness": 2, "cost": 14}))
    expect(page.locator("h1")).to_have_text("Gear is late by 1 h")
    expect(page.locator(".figures b")).to_have_text(["1 of 3", "17.50", "People for turning", "Mon 1 Mar 18:00"])
    expect(page.locator(".proof")).to_contain_text("the weighted lateness (2 h) is proven the best possible")
    expect(page.locator(".proof")).to_contain_text("(17.50) could be improved by at most 3.50, or 20.0%")
    expect(page.locator(".waits td.prose")).to_have_text("2 h for its set-up on Lathe; 1 h for closed time")
    expect(page.locator(".research table").first).to_be_hidden()


def test_closed_time_is_folded_until_it_is_asked_for(show):
    page = show(*long_shop(orders=10))
    bars = machines(page).locator(".frame rect.bar.c0")
    expect(machines(page).locator(".axis text.major")).to_have_count(5)
    expect(machines(page).locator(".axis text.shift").first).to_have_text("Day")
    folded = width_of(bars.first)
    machines(page).get_by_label("Show closed time").check()
    assert width_of(bars.first) / folded == pytest.approx(40 / (4 * 24 + 8), abs=0.02)


def test_the_mouse_zooms_and_pans(show):
    page = show(*long_shop(orders=10))
    bar = machines(page).locator(".frame rect.bar").nth(4)
    whole = width_of(bar)
    machines(page).get_by_label("Zoom in").click()
    x, y = centre(label(page, "Order 5"))
    assert width_of(machines(page).locator(".frame rect.bar").nth(2)) == pytest.approx(2 * whole, abs=2)
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 150, y, steps=3)
    page.mouse.up()
    assert centre(label(page, "Order 5"))[0] == pytest.approx(x - 150, abs=1)
    expect(machines(page).locator(".found")).to_be_empty()
    page.keyboard.down("Control")
    page.mouse.wheel(0, -200)
    page.keyboard.up("Control")
    expect(machines(page).locator(".frame rect.bar")).to_have_count(4)
    assert width_of(machines(page).locator(".frame rect.bar").nth(1)) == pytest.approx(4 * whole, abs=4)
    machines(page).get_by_text("Whole plan").click()
    assert width_of(bar) == whole


def test_a_search_takes_the_whole_number_and_no_label_is_cut(show):
    page = show(*long_shop(orders=130))
    machines(page).locator("input[type=search]").fill("12")
    expect(machines(page).locator(".found")).to_contain_text("Order 12 ends")
    expect(machines(page).locator(".lit rect.bar")).to_have_count(1)
    machines(page).locator("input[type=search]").fill("no such order")
    expect(machines(page).locator(".found")).to_have_text("No matches.")
    page.locator("button.find", has_text="Order 120").click()
    expect(label(page, "Order 120")).to_be_in_viewport()
    machines(page).get_by_text("Whole plan").click()
    machines(page).get_by_label("Zoom in").click(click_count=2)
    shown = [int(text) for text in machines(page).locator(".frame .label").all_text_contents()]
    assert shown == list(range(shown[0], shown[0] + len(shown)))
    assert len(shown) > 25


def test_a_click_lights_the_route_with_its_parts_and_keys_walk_the_bars(show):
    page = show(GEARS, result_of(PLAN))
    expect(machines(page).locator(".frame .bar.setup")).to_have_count(1)
    page.mouse.click(*centre(label(page, "Gear")))
    expect(machines(page).locator(".due-line").last).to_be_attached()
    tooltip = machines(page).locator(".tooltip")
    expect(tooltip).to_contain_text("Mon 1 Mar 08:00-14:00")
    expect(tooltip).to_contain_text("5 h of work in 2 pieces")
    expect(machines(page).locator(".lit .label")).to_have_text(["Gear"])
    page.keyboard.press("ArrowDown")
    expect(tooltip).to_contain_text("Case, step 0, on Mill")
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(machines(page).locator(".lit .label")).to_have_text(["Gear", "Case", "Box", "Box"])
    page.keyboard.press("Escape")
    expect(machines(page).locator(".dimmed")).to_have_count(0)


def test_a_list_is_filtered_and_printed_alone(show):
    page = show(*long_shop(orders=130))
    dispatch = page.locator(".dispatch")
    dispatch.get_by_placeholder("Filter").fill("order 77")
    expect(dispatch.locator("tbody tr:visible")).to_have_count(2)
    expect(dispatch.locator("tr.group:visible")).to_have_text("Thu 22 Apr 06:00-14:00, Day: Ada")
    dispatch.get_by_placeholder("Filter").fill("")
    expect(dispatch.locator("tbody tr:visible")).to_have_count(0)
    page.evaluate("window.print = () => {}")
    dispatch.get_by_text("Print this list").click()
    page.emulate_media(media="print")
    expect(page.locator("h2:visible")).to_have_text(["Dispatch lists"])
    expect(dispatch.locator("tbody tr:visible")).to_have_count(130 + 65)


def test_a_crowded_plan_opens_on_its_first_days_and_the_slider_reaches_its_last(show):
    page = show(*long_shop(orders=130), width=390)
    expect(label(page, "1")).to_be_attached()
    expect(label(page, "130")).not_to_be_attached()
    machines(page).get_by_label("Move through time").press("End")
    expect(label(page, "130")).to_be_attached()


def test_on_paper_a_long_plan_is_whole_with_a_strip_for_each_week(show):
    page = show(*long_shop(orders=130), width=390)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    page.emulate_media(media="print")
    expect(machines(page).locator(".paper svg:visible")).to_have_count(13)
    expect(machines(page).locator(".paper .label")).to_have_text([f"Order {n}" for n in range(1, 131)])
    expect(machines(page).locator(".frame")).to_be_hidden()


def test_the_chart_takes_new_data_and_keeps_its_view(tab):
    shop, result = long_shop(orders=10)
    data = view_of(shop, result.plan).chart().to_dict()
    tab.goto("about:blank")
    tab.set_content("<div id='chart'></div>")
    tab.add_style_tag(content=assets.stylesheet())
    tab.add_script_tag(content=assets.script("chart") + "window.Chart = $chart.Chart;")
    seen = tab.evaluate(
        """(data) => {
          const chart = new Chart(document.getElementById("chart"), data);
          chart.show(24, 56);
          chart.focus(data.bars.find((bar) => bar.id === "Order 3/0"));
          const before = chart.xOf(30);
          chart.update({...data, bars: data.bars.map((bar) => ({...bar, start: bar.start + 1}))});
          const [x, y] = [chart.xOf(32.5), chart.yOf(chart.focused.row)];
          return [chart.xOf(30) - before, chart.focused.start, chart.timeAt(x), chart.barAt(x, y).subject];
        }""",
        data,
    )
    assert seen == [0, 31, pytest.approx(32.5), {"job": "Order 3", "step": 0, "machine": "Saw"}]


def test_a_replan_lists_and_marks_what_moved(show):
    shop, front = choice_of_two()
    page = show(shop, hybrid.solve(shop, start_from=front.points[1], method="cp-sat", threads=1))
    expect(page.locator("section", has_text="What changed")).to_contain_text("1 order now on time")
    expect(machines(page).locator(".frame .flag-moved")).to_be_attached()


def test_a_comparison_an_explanation_and_no_plan(show):
    shop = example("shop")
    assert show(workshop(), hybrid.compare(workshop())).locator("h2:text-is('Machines')").count() == 2
    page = show(shop, hybrid.explain(shop, caps={"makespan": 38}, keep="availability,horizon,deadlines"))
    expect(page.locator("body")).to_contain_text("makespan is capped at 38")
    expect(page.locator("h2", has_text="Repair 0")).to_be_visible()
    expect(machines(page).locator("rect.bar").first).to_be_visible()
    expect(show(shop, hybrid.solve(shop, caps={"makespan": 5})).locator("h1")).to_contain_text("Infeasible")


def test_a_shops_front_is_a_menu(show):
    page = show(*choice_of_two())
    expect(page.locator("#plan h3")).to_have_text("Rush is late by 16 h")
    page.get_by_text("For 150 more, every order is on time").click()
    expect(page.locator("#plan h3")).to_have_text("Every order is on time")
    expect(page.locator("#points .chosen")).to_contain_text("opens Late on Mon 1 Mar")
    expect(page.get_by_text("Hypervolume")).to_be_hidden()
    page.get_by_text("For researchers").click()
    expect(page.get_by_text("Hypervolume")).to_be_visible()


def test_choosing_a_point_shows_its_plan(show):
    roster = awkward("roster").replace(weekly_rest=None)
    front = hybrid.front(roster, objective="length_deviation,working_weekends_night")
    page = show(roster, front)
    page.locator("circle").last.click()
    expect(page.locator("#plan h2").first).to_have_text(f"Point {len(front.points) - 1}")
    free = roster.weeks - front.points[-1].objectives["working_weekends"]
    expect(page.locator("#plan .figures b").nth(1)).to_have_text(f"{free} of {roster.weeks}")
    expect(page.locator("#plan .legend").first).to_contain_text(AWKWARD[0])


def test_dragging_along_an_axis_filters(show):
    roster = example("roster").replace(weekly_rest=None)
    front = hybrid.front(roster, objective="length_deviation,working_weekends_night,weekend_gap")
    page, values = show(roster, front), [point.objectives["length_deviation"] for point in front.points]
    page.locator(".grip").first.scroll_into_view_if_needed()
    box = page.locator(".grip").first.bounding_box()
    page.mouse.move(x := box["x"] + box["width"] / 2, box["y"] + box["height"] - 2)
    page.mouse.down()
    page.mouse.move(x, box["y"] + box["height"] * 0.51)
    page.mouse.up()
    passing = sum(2 * value < min(values) + max(values) for value in values)
    assert 0 < passing < len(values)
    expect(page.locator("#points tbody tr:visible")).to_have_count(passing)
    page.mouse.click(x, box["y"] + 30)
    expect(page.locator(".line.out")).to_have_count(0)
