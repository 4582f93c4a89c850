"""The package works where it is installed, away from the checkout. Its dependencies come from this environment."""

import subprocess
import sys

import pytest

from hybrid.kinds import NAMES
from tests.support.paths import ROOT

SOURCES = {"wheel": str(ROOT), "git": f"git+{ROOT.as_uri()}"}


@pytest.mark.parametrize("source", SOURCES)
def test_an_installed_package_solves_every_kind(run, tmp_path, source):
    if source == "git" and not (ROOT / ".git").exists():
        pytest.skip("this is not a git checkout")
    home, pip = tmp_path / "site", [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
    offline = ["--no-deps", "--no-index", "--no-build-isolation"]
    subprocess.run([*pip, "wheel", *offline, "--wheel-dir", tmp_path, SOURCES[source]], check=True)
    subprocess.run([*pip, "install", *offline, "--target", home, *tmp_path.glob("*.whl")], check=True)

    there = {"PYTHONPATH": str(home)}
    assert str(home / "hybrid" / "cli") in run("--help", PYTHONVERBOSE="1", **there).stderr
    assert all((home / package / "py.typed").exists() for package in ("hybrid", "formulations", "relaxations"))
    for kind in NAMES:
        run("template", kind, "--out", "problem.xlsx", **there)
        assert run("solve", "problem.xlsx", "--out", "plan.html", **there).returncode == 0
    completing = {"_HYBRID_COMPLETE": "complete_bash", "COMP_WORDS": "hybrid ex", "COMP_CWORD": "1"}
    assert run(**there | completing).stdout.split() == ["explain"]
