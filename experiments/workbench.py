"""The workbench in Chromium, on a month of a machine shop. Every plan that is timed is downloaded and checked."""

import os
import random
import shutil
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from playwright.sync_api import Page, sync_playwright

import hybrid
from experiments.bench import OUT, Bench, main, saved, table

_STARTS = 3
_DRAGS = 5
_CHANGES = 100
_SEARCH_SECONDS = 3  # before each Stop


@dataclass(frozen=True)
class Opened:
    """A tab on a workbench that the command has just started."""

    page: Page
    pid: int
    began: float

    def wait_for_plan(self, but_not: str = "") -> str:
        """Wait until a step's own plan is drawn, and return the step."""
        return self._wait_for(f"document.body.dataset.step !== '{but_not}' && document.body.dataset.step")

    def _wait_for(self, expression: str) -> Any:
        """Look at every frame until a value comes, and return it after one more, in which the change is painted."""
        frame = "await new Promise(requestAnimationFrame)"
        script = f"let value; while (!(value = {expression})) {frame}; {frame}; return value"
        return self.page.evaluate(f"async () => {{ {script} }}")

    def stop(self) -> float:
        """Press Stop, and return the seconds until the page says that the search is over."""
        began = time.monotonic()
        self.page.keyboard.press("Control+.")
        self._wait_for("!document.getElementById('activity').textContent")
        return time.monotonic() - began

    def ask(self, path: str, data: object = None) -> Any:
        """Make a request as the page does, and return the answer."""
        address = self.page.url + path
        return self.page.request.get(address) if data is None else self.page.request.post(address, data=data)

    def check(self) -> hybrid.Verdict:
        """Download the changed problem and its plan, and hold one against the other."""
        for what in ("problem", "plan"):
            answer = self.ask(f"downloads/{what}")
            if not answer.ok:
                raise SystemExit(f"the download failed: {answer.text()}")
            (OUT / f"workbench-{what}.json").write_bytes(answer.body())
        problem = hybrid.read(OUT / "workbench-problem.json")
        verdict = hybrid.check(problem, hybrid.read_result(OUT / "workbench-plan.json"))
        if not verdict.valid:
            raise SystemExit(f"the download is not valid: {verdict.violations[0].message}")
        return verdict

    def megabytes(self) -> float:
        """The server's resident memory."""
        return int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(self.pid)])) / 1024


def _month(bench: Bench) -> Path:
    found = bench.files("machine-shop", "month-1-full.json")
    return found[0] if found else saved(hybrid.shop.generate(preset="machine-shop", jobs=120, seed=1), "month")


@contextmanager
def _opened(path: Path) -> Iterator[Opened]:
    """The browser is running already, as a user's usually is."""
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as state:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1600, "height": 1100})
        began = time.monotonic()
        command = [sys.executable, "-m", "hybrid", "open", str(path), "--no-browser"]
        environment = os.environ | {"HYBRID_STATE": state}
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=environment) as process:
            try:
                page.goto(process.stdout.readline().strip() if process.stdout else "", wait_until="domcontentloaded")
                yield Opened(page, process.pid, began)
            finally:
                process.send_signal(signal.SIGINT)


def answers(bench: Bench) -> None:
    """seconds to the first plan on screen, to the plan after a drag, and to the end of a search after Stop"""
    seconds: dict[str, list[float]] = {"first plan": [], "plan after a drag": [], "Stop": []}
    for start in range(_STARTS):
        with _opened(_month(bench)) as opened:
            step = opened.wait_for_plan()
            seconds["first plan"].append(time.monotonic() - opened.began)
            for _ in range(0 if start else _DRAGS):  # the other starts only time the first plan
                time.sleep(_SEARCH_SECONDS)
                seconds["Stop"].append(opened.stop())
                began = _drag(opened.page, random.Random(step))
                step = opened.wait_for_plan(but_not=step)
                seconds["plan after a drag"].append(time.monotonic() - began)
                opened.check()
    rows = ([what, len(times), statistics.median(times), max(times)] for what, times in seconds.items())
    table(["what", "times", "median s", "most s"], rows)


def _drag(page: Page, draw: random.Random) -> float:
    """Drag a bar about two shifts later, and return when it was let go. Sooner, its parts might not be ready."""
    time.sleep(1)  # for the search's last plan to be drawn
    bars = page.locator("#chart rect.bar:not(.away)")
    box = draw.choice(bars.evaluate_all("bars => bars.map((bar) => bar.getBoundingClientRect().toJSON())"))
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 40, y, steps=3)
    began = time.monotonic()
    page.mouse.up()
    return began


def memory(bench: Bench) -> None:
    """a hundred changes in a row, each made as soon as the one before has its plan on screen"""
    shop = hybrid.read(_month(bench))
    assert isinstance(shop, hybrid.shop.Shop)
    draw = random.Random(1)

    def rows(opened: Opened) -> Iterator[Sequence[object]]:
        tab = opened.page.context.new_cdp_session(opened.page)
        step = opened.wait_for_plan()
        for count in range(1, _CHANGES + 1):
            while not opened.ask("actions/edit", _change(shop, draw)).ok:  # it would change nothing
                pass
            step = opened.wait_for_plan(but_not=step)
            if count % 20 == 0 or count == 10:
                tab.send("HeapProfiler.collectGarbage")
                heap = tab.send("Runtime.getHeapUsage")["usedSize"] / 2**20
                yield count, opened.megabytes(), heap, tab.send("Memory.getDOMCounters")["nodes"]
        opened.check()

    with _opened(_month(bench)) as opened:
        table(["changes", "server MB", "tab's heap MB", "tab's nodes"], rows(opened))


def _change(shop: hybrid.shop.Shop, draw: random.Random) -> dict[str, object]:
    shift = draw.choice(shop.timeline.shifts[: len(shop.timeline.shifts) // 2])
    changes: list[dict[str, object]] = [
        {"edit": "downtime", "machine": draw.choice(shop.machines), "start": shift.start, "end": shift.start + 60},
        {"edit": "absence", "person": draw.choice(shop.employees).name, "start": shift.start, "end": shift.end},
        {"edit": "order", "job": draw.choice(shop.jobs).name, "due": shift.end, "weight": draw.randint(1, 5)},
    ]
    return draw.choice(changes)


if __name__ == "__main__":
    main(__doc__, [answers, memory])
