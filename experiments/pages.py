"""The pages of large machine shops: how long they take to write, to open and to answer, and their size."""

import shutil
import sys
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from playwright.sync_api import Browser, Page, sync_playwright

import hybrid
from experiments.bench import OUT, Bench, NoDataError, main, saved, table, timed
from hybrid.shop import generate

_SOLVE_SECONDS = 10
_ROUNDS = 5

# The seconds from just before an action until the frame that shows its effect has been painted.
_TIMED_ACTION = """async ([action, text]) => {
  const painted = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
  const chart = document.querySelector(".chart");
  const input = chart.querySelector("input[type=search]");
  chart.scrollIntoView();
  await painted();
  const began = performance.now();
  if (action === "search") {
    input.value = text;
    input.dispatchEvent(new Event("input"));
  } else {
    chart.querySelector(`[aria-label="${text}"]`).click();
  }
  await painted();
  return (performance.now() - began) / 1000;
}"""


def _opened(browser: Browser, path: Path) -> tuple[Page, float]:
    """The page, and the seconds until its chart is painted."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    began = time.monotonic()
    page.goto(path.as_uri())
    page.wait_for_selector(".frame .bar", state="attached")
    page.evaluate("new Promise((done) => requestAnimationFrame(() => setTimeout(done)))")
    return page, time.monotonic() - began


def _rows(browser: Browser, files: Sequence[Path]) -> Iterator[Sequence[object]]:
    for path in files:
        shop = hybrid.read(path)
        assert isinstance(shop, hybrid.shop.Shop)
        result, written = OUT / f"{path.stem}-plan.json", OUT / f"{path.stem}.html"
        if not result.exists():
            hybrid.write(hybrid.solve(shop, time_limit=_SOLVE_SECONDS), result)
        report = timed("-m", "hybrid", "report", path, result, "--out", written)
        if report.exit_status:
            sys.exit(f"{result} no longer fits {path}: remove it")
        page, opening = _opened(browser, written)
        page.get_by_text("Whole plan").first.click()  # the most to draw
        zooms = [page.evaluate(_TIMED_ACTION, ["zoom", way]) for way in ("Zoom in", "Zoom out") for _ in range(_ROUNDS)]
        names = [job.name for job in shop.jobs[:: len(shop.jobs) // _ROUNDS]]
        searches = [page.evaluate(_TIMED_ACTION, ["search", text]) for text in (*names, names[0][:2], "")]
        page.close()
        megabytes = written.stat().st_size / 1e6
        yield path.stem, len(shop.operations), report.seconds, megabytes, opening, max(zooms), max(searches)


def quarters(bench: Bench) -> None:
    """a quarter's page: the whole `report` command, and then in Chromium the slowest zoom and the slowest search"""
    program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    if not program:
        raise NoDataError("this part needs Chromium")
    files = bench.files("machine-shop", "real-quarter-full.json", "quarter-1-full.json")
    files = files or [saved(generate(preset="machine-shop", jobs=700, machines=40, seed=101), "fresh-quarter")]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program)
        table(["shop", "operations", "write s", "MB", "open s", "zoom s", "search s"], _rows(browser, files))


if __name__ == "__main__":
    main(__doc__, [quarters])
