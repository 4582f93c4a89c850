import json
import os

import pytest

import hybrid
from tests.support.paths import EXAMPLE
from tests.support.public_formats import OR_LIBRARY, TAILLARD
from tests.support.shops import workshop, workshop_data

ROUTES = [[("M0", 5), ("M2", 1), ("M1", 4)], [("M1", 2), ("M0", 0), ("M2", 7)]]


@pytest.fixture
def read(tmp_path):
    def from_content(content):
        (tmp_path / "input").write_bytes(content if isinstance(content, bytes) else content.encode())
        return hybrid.read(tmp_path / "input")

    return from_content


@pytest.mark.parametrize(
    "text",
    [
        OR_LIBRARY,
        OR_LIBRARY.replace("\n", "\r").replace("5", "5.0").replace(" ", "\t"),
        " instance two\n ++++++\n A 2x3 shop\n" + OR_LIBRARY + " ++++++ EOF +++\n",
        TAILLARD,
        "2 3\n5 1 4\n2 0 7\n1 3 2\n2 1 3\n",
    ],
)
def test_public_job_shops(read, text):
    shop = read(text)
    assert [job.name for job in shop.jobs] == ["J0", "J1"]
    assert [[(step.machine, step.duration) for step in job.operations] for job in shop.jobs] == ROUTES


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_any_usual_encoding(read, encoding, caplog):
    text = json.dumps(workshop_data(), indent=1).replace("Ada", "Zoë").replace("\n", "\r\n")
    assert read(text.encode(encoding)).employees[0].name == "Zoë"
    assert ("read as Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "the file is empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01", "not a text file"),
        ("hello", "not a known format"),
        ('// my roster\n{"run": [\n6\n]}', "line 1, column 1: not valid JSON: it cannot hold comments"),
        ('{"a": "\\ud83d\\ude00 \\\\ud800",\n"b": "\\ud800"}', "line 2: .ud800 is only half of a character"),
        ("[1]", "expected a JSON object"),
        ('{"kind": "shop",\n}', "line 2, column 1: not valid JSON: remove the comma before }"),
        ('{"kind": "shop", "jobs": [', "the file ends too early"),
        ('{"kind": "shop", "kind": "shop"}', "the field 'kind' appears twice"),
        ('{"kind": "shops"}', "/kind: unknown kind 'shops'; did you mean 'shop'?"),
        ('{"jobs": []}', "/kind: this field is required"),
        ('{"kind": "shop", "shifts": 1e999999999}', "/shifts: .* is too large"),
        ('{"kind": "shop", "shifts": NaN}', "/shifts: expected a finite number"),
        ('{"shifts": ' + "9" * 5000 + "}", "far too long"),
        ("[" * 100_000, "nested too deeply"),
        (OR_LIBRARY.replace("2 7", "2"), "line 4: expected 6 numbers"),
        (OR_LIBRARY.replace("2 7", "2 x"), "line 4: expected a whole number that is not negative, not 'x'"),
        (OR_LIBRARY.replace("2 7", "3 7"), "line 4: there is no machine 3"),
        (OR_LIBRARY.replace("2 3", "3 3"), "line 2: this announces 3 jobs, but there are rows for 2"),
        (TAILLARD * 2, "holds 2 instances; pick one with --instance"),
        (TAILLARD.replace("1 3 2", "0 2 1"), "line 7: there is no machine 0"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_bad_file_is_named_with_the_cause(read, content, words):
    with pytest.raises(hybrid.InputError, match=f"input: .*{words}"):
        read(content)


@pytest.mark.parametrize("ask", [hybrid.solve, hybrid.front, hybrid.compare])
def test_an_answer_comes_back_whole(tmp_path, ask):
    answer = ask(workshop())
    hybrid.write(answer, tmp_path / "answer.json")
    assert hybrid.read_result(tmp_path / "answer.json") == answer


def test_an_answer_with_no_figures_is_shown_with_those_of_its_plans(tmp_path):
    data = hybrid.compare(workshop()).to_dict()
    saving = data.pop("saving")
    data["integrated"]["objectives"] = {}
    (tmp_path / "bare.json").write_text(json.dumps(data))
    hybrid.write(hybrid.read_result(tmp_path / "bare.json"), tmp_path / "tables", problem=workshop())
    assert f"saving,{saving}" in (tmp_path / "tables" / "summary.csv").read_text()


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    hybrid.write(workshop(), target := tmp_path / "shop.json")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(hybrid.InputError, match="no space left"):
        hybrid.write(hybrid.read(EXAMPLE), target)
    assert hybrid.read(target) == workshop()
    assert list(tmp_path.iterdir()) == [target]
