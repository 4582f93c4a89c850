"""The pages, in a real browser."""

import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import hybrid
from hybrid.files.published import example
from hybrid.kinds import NAMES
from tests.support.awkward import NAMES as AWKWARD
from tests.support.awkward import awkward
from tests.support.shops import workshop


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
        if not program and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("there is no Chromium to show the pages in")
        yield (chromium := playwright.chromium.launch(executable_path=program))
        chromium.close()


@pytest.fixture
def show(browser, tmp_path):
    page, trouble = browser.new_page(viewport={"width": 1280, "height": 900}), []
    page.on("console", lambda message: trouble.append(message.text) if message.type == "error" else None)
    page.on("pageerror", lambda error: trouble.append(error.message))
    page.on("dialog", lambda dialog: trouble.append(dialog.message))
    page.on("request", lambda request: None if request.url.endswith("/page.html") else trouble.append(request.url))

    def opened(problem, answer):
        hybrid.write(answer, tmp_path / "page.html", problem=problem)
        page.goto((tmp_path / "page.html").as_uri())
        return page

    yield opened
    page.close()
    assert not trouble


@pytest.mark.parametrize("kind", NAMES)
def test_a_plan_is_drawn_and_its_names_stay_text(show, kind):
    problem = awkward(kind)
    page = show(problem, hybrid.solve(problem, objective=[]))
    expect(page.locator("h1")).to_contain_text("Valid plan")
    assert AWKWARD[0] in page.locator("body").text_content()
    assert page.locator("script").count() == 0
    assert page.locator("rect.bar, td.c0").count() > 10


def test_a_comparison_an_explanation_and_no_plan(show):
    shop = example("shop")
    assert show(workshop(), hybrid.compare(workshop())).locator("h2:text('Machines')").count() == 2
    page = show(shop, hybrid.explain(shop, caps={"makespan": 38}, keep="availability,horizon,deadlines"))
    expect(page.locator("body")).to_contain_text("makespan is capped at 38")
    expect(page.locator("h2", has_text="Repair 0")).to_be_visible()
    expect(show(shop, hybrid.solve(shop, caps={"makespan": 5})).locator("h1")).to_contain_text("Infeasible")


def test_choosing_a_point_shows_its_plan(show):
    roster = awkward("roster").replace(weekly_rest=None)
    front = hybrid.front(roster, objective="length_deviation,working_weekends_night")
    page = show(roster, front)
    page.locator("circle").last.click()
    expect(page.locator("#plan h2").first).to_have_text(f"Point {len(front.points) - 1}")
    expect(page.locator("#plan .figures b").first).to_have_text(str(front.points[-1].objectives["length_deviation"]))
    expect(page.locator("#plan")).to_contain_text(AWKWARD[0])


def test_dragging_along_an_axis_filters(show):
    roster = example("roster").replace(weekly_rest=None)
    front = hybrid.front(roster, objective="length_deviation,working_weekends_night,weekend_gap")
    page, values = show(roster, front), [point.objectives["length_deviation"] for point in front.points]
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
