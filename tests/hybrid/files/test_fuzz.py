"""Damaged files are read or refused, and never crash. HYBRID_FUZZ multiplies the number of tries."""

import io
import json
import os
import random
import re
import zipfile
from contextlib import suppress

import pytest

import hybrid
from tests.support import public_formats
from tests.support.paths import EXAMPLES, STORED

EFFORT = int(os.environ.get("HYBRID_FUZZ", "1"))

WORDS = [
    *("", " ", "\n", "\x00", "-", "-1", "0", "1", "7", "2.5", "1,5", "1e9", "1e400", "nan", "9" * 30, "²", "٣", "é"),
    *("[", "]", "{", "}", "|", ";", ",", "=", ":", '"', "..", "true", "25:00", "Sun 23:59", "9999-12-31", "0001-01-01"),
]
VALUES = [None, True, -1, 0, 1, 2, 7, 2.5, 1e9, 10**30, "", "-", "x", "\ud800", [], [[]], [0], [1, 1], {}, {"": None}]


def garbled(text, draw):
    parts = re.findall(r"\w+|\W", text) or [""]
    for _ in range(draw.randint(1, 3)):
        at = draw.randrange(len(parts))
        span = slice(at, at + draw.choice([1, 1, 1, 1, 3, 20]))
        parts[span] = draw.choice([[draw.choice(WORDS)], [draw.choice(WORDS)], [draw.choice(parts)], parts[span] * 2])
    return "".join(parts)


def mutated(data, draw):
    """With one value, at any depth, replaced, removed or doubled."""
    if not isinstance(data, dict | list) or not data or draw.random() < 0.1:
        return draw.choice(VALUES)
    key, copy = draw.choice(list(data) if isinstance(data, dict) else range(len(data))), data.copy()
    if (chance := draw.random()) < 0.1:
        del copy[key]
    elif chance < 0.15 and isinstance(data, list):
        copy.append(data[key])
    else:
        copy[key] = mutated(data[key], draw)
    return copy


def draws(count):
    return map(random.Random, range(count * EFFORT))


def survivor(path):
    """What is read must also come back whole from its own JSON."""
    with suppress(hybrid.InputError):
        problem = hybrid.read(path)
        assert type(problem).parse(problem.to_dict()) == problem
        return problem


@pytest.mark.parametrize("name", ["OR_LIBRARY", "TAILLARD", "SMPTSP", "MUSLIU", "CHALLENGE", "BECKER"])
def test_public_formats(tmp_path, name):
    for draw in draws(400):
        (tmp_path / "problem").write_text(garbled(getattr(public_formats, name), draw))
        survivor(tmp_path / "problem")


@pytest.mark.parametrize("kind", EXAMPLES)
def test_json_problems_and_what_can_be_made_of_them(tmp_path, kind):
    data, solved = json.loads((STORED / f"{kind}.json").read_text()), 0
    for draw in draws(150):
        (tmp_path / "problem").write_text(garbled(json.dumps(data), draw))
        survivor(tmp_path / "problem")
        (tmp_path / "problem").write_text(json.dumps(mutated(data, draw)))
        if problem := survivor(tmp_path / "problem"):
            with suppress(hybrid.InputError):
                result, solved = hybrid.solve(problem, time_limit=0.1), solved + 1
                hybrid.write(result, tmp_path / draw.choice(["plan.html", "plan.csv", "plan.ics"]), problem=problem)
    assert solved


@pytest.mark.parametrize("path", sorted(STORED.glob("*-*.json")), ids=lambda path: path.stem)
def test_answers(tmp_path, path):
    problem, data = hybrid.read(STORED / f"{path.stem.partition('-')[0]}.json"), json.loads(path.read_text())
    for draw in draws(100):
        (tmp_path / "answer").write_text(json.dumps(mutated(data, draw)))
        with suppress(hybrid.InputError):
            if hybrid.check(problem, answer := hybrid.read_result(tmp_path / "answer")):
                hybrid.write(answer, tmp_path / draw.choice(["plan.html", "plan.csv"]), problem=problem)


@pytest.mark.parametrize("kind", EXAMPLES)
def test_tables_of_problems_and_plans(tmp_path, kind):
    hybrid.write(problem := hybrid.read(STORED / f"{kind}.json"), tmp_path / "problem")
    hybrid.write(hybrid.solve(problem), tmp_path / "plan", problem=problem)
    for draw in draws(300):
        file = draw.choice(sorted(tmp_path.glob("*/*.csv")))
        file.write_text(garbled(clean := file.read_text(), draw))
        if file.parent.name == "problem":
            survivor(file.parent)
        else:
            with suppress(hybrid.InputError):
                hybrid.check(problem, hybrid.read_result(file.parent, problem=problem))
        file.write_text(clean)


@pytest.mark.parametrize("kind", EXAMPLES)
def test_workbooks(tmp_path, kind):
    hybrid.write(hybrid.read(STORED / f"{kind}.json"), book := tmp_path / "problem.xlsx")
    whole = book.read_bytes()
    with zipfile.ZipFile(io.BytesIO(whole)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for draw in draws(25):
        chosen, at = draw.choice(list(parts)), draw.randrange(len(whole))
        with zipfile.ZipFile(book, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, garbled(text, draw) if name == chosen else text)
        survivor(book)
        book.write_bytes(whole[:at] + draw.randbytes(4) + whole[at + draw.choice([4, 4, 400]) :])
        survivor(book)
