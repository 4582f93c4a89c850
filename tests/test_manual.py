"""The manual's `sh`, `python` and `json` blocks run as they are written, and its links lead somewhere."""

import json
import re
import shlex
import shutil

import pytest

import hybrid
from hybrid.kinds import kind_named
from tests.support.paths import ROOT, STORED

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", page.read_text())


def pages_with(language):
    return pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, language)], ids=lambda p: p.stem)


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pages_with("sh")
def test_commands(page, run, call):
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *words = shlex.split(line, comments=True)
        expected = re.search(r"# exit status (\d)", line)
        command = run if words[0] in ("batch", "open") else call  # these two start servers
        assert (program, command(*words).returncode) == ("hybrid", int(expected[1]) if expected else 0), line


@pages_with("python")
def test_python(page):
    code = "\n".join(blocks(page, "python"))
    assert "assert " in code
    exec(code, {})


@pages_with("json")
def test_problems(page):
    for data in map(json.loads, blocks(page, "json")):
        assert hybrid.solve(kind_named(data["kind"]).problem.parse(data)).status == "optimal"


def test_links():
    for page in PAGES:
        for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            target = page.parent / name if name else page
            assert target.exists(), (page.name, name)
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text()) if anchor else [""]
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], (page.name, anchor)


def test_every_command_and_flag_that_searches_is_described():
    manual, promised = "".join(page.read_text() for page in PAGES), (STORED.parent / "public-names.txt").read_text()
    flags = re.findall(r"(?m)^hybrid (?:solve|front|explain|report|batch) (--.*)", promised)
    names = {*re.findall(r"(?m)^hybrid \w+$", promised), *flags} - {"--reduced-costs"}
    assert {name for name in names if name not in manual} == set()
