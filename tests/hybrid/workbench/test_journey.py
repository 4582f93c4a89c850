"""A planner's whole journey in Chromium, with real clicks and keys."""

import json
import re
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

import hybrid
from hybrid.shop import Shop
from tests.support.workbench import HOSTILE, PATIENCE, saved, shop_data, tour_data

expect.set_options(timeout=1000 * PATIENCE)


class Tab:
    """A page on a workbench, with the moves that a planner makes."""

    def __init__(self, page, client):
        self.page = page
        self.client = client

    def settle(self):
        """Wait until the searches are over and the page shows their plan."""
        work = self.client.settled()
        expect(self.page.locator("#stop")).to_have_attribute("aria-disabled", "true")
        expect(self.page.locator("body")).to_have_attribute("data-step", work["step"] if work["hasPlan"] else "")
        return work

    def after(self, label):
        """Wait for the step of this label, and for its plan."""
        expect(self.page.locator("#label")).to_contain_text(label)
        expect(self.page.locator("#form")).to_be_hidden()
        return self.settle()

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=isinstance(name, str)).click()

    def middle(self, selector, text):
        box = self.page.locator(f"#chart {selector}", has_text=text).first.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def drag(self, bar, row, pixels=0):
        self.page.locator("#chart .frame").scroll_into_view_if_needed()
        x, y = self.middle("text.label", bar)
        self.page.mouse.move(x, y)
        self.page.mouse.down()
        self.page.mouse.move(x + pixels, self.middle("text.name", re.compile(f"^{row}$"))[1], steps=3)
        self.page.mouse.up()

    def keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def tab_to(self, selector):
        """Reach an element with the Tab key alone."""
        for _ in range(120):
            if self.page.locator(selector).evaluate("element => element === document.activeElement"):
                return
            self.keys("Tab")
        pytest.fail(f"the Tab key does not reach {selector}")

    def download(self, title, folder):
        with self.page.expect_download() as download:
            self.click(title)
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path


@pytest.fixture(scope="module")
def context(browser):
    context = browser.new_context(viewport={"width": 1200, "height": 760})
    context.set_default_timeout(1000 * PATIENCE)
    return context


@pytest.fixture
def visit(context):
    """Open a tab. The test fails on any error of a script, breach of the policy, or request to another server."""
    trouble = []

    def opened(client):
        page = context.new_page()
        own = f"http://{client.host}/"
        page.on("pageerror", lambda error: trouble.append(error.stack))
        page.on("console", lambda said: "Failed to load" in said.text or trouble.append(said.text))
        page.on("dialog", lambda dialog: trouble.append(dialog.message))
        page.on("request", lambda request: own in request.url or trouble.append(request.url))
        page.goto(client.address)
        return Tab(page, client)

    yield opened
    for page in context.pages:
        page.close()
    assert trouble == []


def edit_cell(path, sheet, heading, value, stray_column=None):
    """Change the first row under a heading as Excel does, by saving under another name and renaming."""
    book = openpyxl.load_workbook(path)
    cell = next(cell for cell in book[sheet][1] if cell.value == heading).offset(row=1)
    cell.value = value
    if stray_column:
        book[sheet].cell(1, book[sheet].max_column + 1, stray_column).offset(row=1).value = "red"
    book.save(path.with_suffix(".tmp"))
    path.with_suffix(".tmp").replace(path)


def test_open_watch_drag_undo_explain_download_and_check(serve, visit, run, tmp_path):
    path = tmp_path / "shop.xlsx"
    hybrid.write(Shop.parse(shop_data()), path)
    tab = visit(serve(path))
    page = tab.page
    tab.settle()
    expect(page.locator("#heading")).to_have_text("Every order is on time")
    expect(page.locator("[data-objective=cost]")).to_contain_text("200proven")
    assert "key" not in page.url

    edit_cell(path, "Operations", "duration", "long")
    expect(page.locator("#messages .place")).to_contain_text(re.compile(r"Operations.*\b[A-Z]?2\b"))
    expect(page.locator("#heading")).to_have_text("Every order is on time")
    edit_cell(path, "Operations", "duration", 270, stray_column="colour")
    tab.after("Read the saved file")
    expect(page.locator("#messages .bad")).to_have_count(0)
    expect(page.locator("#messages details")).to_contain_text(re.compile(r"Operations, row 1, column \w+ \(colour"))
    expect(page.locator("#heading")).to_have_text("Shaft is late by 30 min")
    written = path.read_bytes()

    tab.drag("Shaft", "Mill")
    expect(page.locator("#toast")).to_have_text("It can only run on Lathe 1 or Lathe 2.")
    hour = tab.middle("text.minor", "08:00")[0] - tab.middle("text.minor", "07:00")[0]
    tab.drag("Shaft", "Lathe 2", hour)
    tab.after("Pin Shaft step 0 to Lathe 2, Mon 1 Mar 07:00")
    expect(page.locator("[data-objective=tardiness] .worse")).to_have_text("+1 h 30 min")
    expect(page.locator("#changes")).to_contain_text("1 h later")
    tab.click("Undo")
    tab.after("Read the saved file")
    expect(page.locator("#heading")).to_have_text("Shaft is late by 30 min")
    tab.click("Redo")
    tab.after("Pin Shaft")

    tab.click("Add downtime")
    page.get_by_role("combobox", name="Machine").select_option("Lathe 2")
    page.get_by_label("From", exact=True).fill("2027-03-01T07:00")
    page.get_by_label("Until").fill("2027-03-01T05:00")
    tab.click("Apply")
    expect(page.locator("#form [role=alert]")).to_have_text("The end must be after the start")
    page.get_by_label("Until").fill("2027-03-01T09:00")
    tab.click("Apply")
    tab.after("Stop Lathe 2")
    expect(page.locator("#no-plan")).to_contain_text("These rules cannot hold together")
    expect(page.locator("#no-plan")).to_contain_text("Lathe 2 is down")
    tab.click(re.compile("Apply: .*Shaft.* unpinned"))
    tab.after("Repair: ")
    expect(page.locator("#no-plan")).to_be_hidden()

    page.reload()
    tab.settle()
    expect(page.locator("#edits li > span")).to_have_text(["Stop Lathe 2, Mon 1 Mar 07:00-09:00"])
    tab.click("Download")
    (folder := tmp_path / "downloads").mkdir()
    problem = tab.download("The changed problem as a workbook", folder)
    plan = tab.download("The plan as a workbook", folder)
    assert (problem.name, plan.name) == ("shop-changed.xlsx", "shop-plan.xlsx")
    assert run("check", problem, plan).returncode == 0
    assert [stop.machine for stop in hybrid.read(problem).downtime] == ["Lathe 2"]
    assert "Shaft" in tab.download("The plan as a page", folder).read_text()
    with zipfile.ZipFile(tab.download("Calendars, one for each person", folder)) as calendars:
        assert any("Ada" in name for name in calendars.namelist())
    assert path.read_bytes() == written


def test_every_change_works_from_the_keyboard(shop, visit):
    tab = visit(shop)
    page = tab.page
    tab.settle()
    tab.tab_to("#chart .frame")
    tab.keys("ArrowRight")
    expect(page.locator("#selection")).to_contain_text("Shaft")
    tab.keys("Shift+ArrowRight", "Escape", "Shift+ArrowDown", "Shift+ArrowRight", "Enter")
    tab.after(re.compile("Pin Shaft step 0 to Lathe 2, Mon 1 Mar 06:(05|15)"))  # a step is some pixels wide
    tab.keys("Control+z")
    expect(page.locator("#edits li")).to_have_count(0)
    tab.keys("Control+y")
    expect(page.locator("#edits li")).to_have_count(1)
    tab.settle()
    tab.keys("m", "ArrowDown", "Tab", "Enter")
    tab.after("Pin Shaft step 0 to Lathe 1")
    tab.keys("Delete")
    assert tab.after("Unpin Shaft")["edits"] == []

    tab.tab_to("#forms button:text-is('Change an order')")
    tab.keys("Enter", "ArrowDown")
    tab.tab_to("#form [name=weight]")
    tab.keys("ArrowUp", "Enter")
    tab.after("Flange: due Mon 1 Mar 10:00, priority 2")
    tab.keys("Shift+Tab", "Enter", "End", "Tab", "Enter")
    tab.after("Close the Late shift of Tue 2 Mar")
    tab.keys("Shift+Tab", "Enter", "ArrowDown", "Tab", "Enter")
    tab.after("Ben is away")
    tab.tab_to("#edits li:first-child button")
    tab.keys("Enter")
    assert len(tab.after("Take back: Flange")["edits"]) == 2


def test_scenarios_the_front_and_a_second_tab(serve, visit, tmp_path):
    data = shop_data()
    data["jobs"][1]["name"] = data["employees"][0]["name"] = HOSTILE
    data["employees"][1]["costs"]["turning"]["Early"] = 150
    client = serve(saved(tmp_path / "shop.json", data))
    tab, other = visit(client), visit(client)
    page = tab.page
    tab.settle()
    tab.click("Keep this plan")
    page.keyboard.type(HOSTILE)
    tab.keys("Enter")
    expect(other.page.locator("#scenarios li")).to_contain_text(HOSTILE)

    tab.click("Trade-offs")
    expect(page.locator("#trade-offs")).to_contain_text("It is proven")
    page.locator("#front circle").last.click()
    tab.after("Take a point")
    expect(page.locator("[data-objective=cost] b")).to_have_text("200")
    expect(page.locator("#points tr.chosen")).to_contain_text("The cheapest plan costs 200")

    page.close()
    other.click("Compare")
    expect(other.page.locator("#comparison tr", has_text="Crew cost").first).to_have_text("Crew cost250200\u221250")
    expect(other.page.locator("#comparison .chart svg.rows")).to_have_count(2)
    other.keys("Escape")
    other.click(f"Open {HOSTILE}")
    other.after(f"Go back to {HOSTILE}")
    expect(other.page.locator("[data-objective=cost] b")).to_have_text("250")
    assert other.page.locator("img").count() == 0


def test_with_no_file_a_tour_is_dropped_and_a_task_is_dragged_to_a_person(serve, visit, tmp_path):
    tab = visit(serve(None))
    page = tab.page
    assert hybrid.read(tab.download("Get the tour workbook", tmp_path)).kind == "tour"
    page.locator("#file").set_input_files(saved(tmp_path / "bad.json", {"kind": "tour", "tasks": []}))
    expect(page.locator("#refused")).to_contain_text("this field is required")

    transfer = page.evaluate_handle(
        "text => { const data = new DataTransfer(); data.items.add(new File([text], 'ward.json')); return data }",
        json.dumps(tour_data()),
    )
    page.dispatch_event("#drop", "drop", {"dataTransfer": transfer})
    expect(page.locator("#start")).to_be_hidden()
    tab.settle()
    tab.drag("Dosing", "Chidi")
    expect(page.locator("#toast")).to_have_text("Chidi is not qualified for Dosing")
    tab.drag("Rounds", "Chidi")
    tab.after("Give Rounds to Chidi")
    assert tab.client.download("plan")["plan"]["assignments"] == {"Dosing": "Alma", "Rounds": "Chidi"}

    tab.click("Add an absence")
    tab.click("Apply")
    tab.after("Chidi is away")
    tab.click(re.compile("Apply: .*Rounds"))
    assert tab.after("Repair: ")["hasPlan"]
