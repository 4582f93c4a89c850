"""Files are written all or not at all. Windows' refusal to touch a file that Excel holds is mocked."""

import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

import hybrid
from hybrid.files import atomic
from hybrid.files.writing import FOR_ANSWERS, require_possible
from tests.support.shops import workshop


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def refuse_replacing(monkeypatch, name, times):
    refusals, replace = iter(range(times)), Path.replace

    def refusing(source, target):
        if target.name == name and next(refusals, None) is not None:
            raise PermissionError(13, "Access is denied")
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", refusing)


@pytest.mark.parametrize(
    ("out", "held"), [("plan.xlsx", "plan.xlsx"), ("plan", "plan/summary.csv"), ("p.csv", "p-summary.csv")]
)
def test_a_file_that_is_open_elsewhere_is_refused_before_the_search(tmp_path, monkeypatch, out, held):
    hybrid.write(hybrid.solve(workshop()), tmp_path / out, problem=workshop())
    require_possible(tmp_path / out, FOR_ANSWERS, workshop())
    plain_open = Path.open

    def locking_open(path, mode="r", *arguments, **options):
        if path == tmp_path / held and mode != "rb":
            raise PermissionError(13, "Permission denied")
        return plain_open(path, mode, *arguments, **options)

    monkeypatch.setattr(Path, "open", locking_open)
    with pytest.raises(hybrid.InputError, match=f"{held}: .*open in another program"):
        require_possible(tmp_path / out, FOR_ANSWERS, workshop())


def test_a_failure_on_the_last_file_puts_all_others_back(tmp_path, monkeypatch):
    atomic.write_files({tmp_path / name: b"old" for name in ("first", "last", "outdated")})
    before = contents(tmp_path)
    refuse_replacing(monkeypatch, "last", times=1)
    with pytest.raises(hybrid.InputError, match="last: cannot write it: access is denied"):
        atomic.write_files({tmp_path / name: b"new" for name in ("first", "added", "last")}, [tmp_path / "outdated"])
    assert contents(tmp_path) == before
    atomic.write_files({tmp_path / "first": b"new"}, [tmp_path / "outdated"])
    assert contents(tmp_path) == {"first": b"new", "last": b"old"}


def test_on_windows_a_file_that_is_held_for_a_moment_is_tried_again(tmp_path, monkeypatch):
    monkeypatch.setattr(atomic, "sys", SimpleNamespace(**vars(sys) | {"platform": "win32"}))
    refuse_replacing(monkeypatch, "plan", times=2)
    atomic.write_files({tmp_path / "plan": b"new"})
    assert contents(tmp_path) == {"plan": b"new"}
