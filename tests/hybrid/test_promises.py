"""Programs and files of a released version keep working. What `tests/stored` holds may grow, and never change."""

import dataclasses
import inspect
import json

import pytest
import typer.main
from pydantic import BaseModel

import hybrid
from hybrid.api.settings import Settings
from hybrid.cli.app import app
from hybrid.kinds import NAMES, kind_named
from tests.support.paths import STORED

PROMISED = STORED.parent / "public-names.txt"


def python_names(module):
    for name in module.__all__:
        item, path = getattr(module, name), f"{module.__name__}.{name}"
        yield path
        if inspect.ismodule(item):
            yield from python_names(item)
        elif inspect.isfunction(item):
            yield from (f"{path}({line})" for line in parameters(item))
        elif issubclass(item, BaseModel):
            methods = [method for method in ("parse", "replace", "to_dict") if hasattr(item, method)]
            yield from (f"{path}.{member}" for member in (*item.model_fields, *methods))
        else:
            fields = [field.name for field in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
            yield from (f"{path}.{member}" for member in {*fields, *vars(item)} if member[0] != "_")


def parameters(function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = f"{position}: " if parameter.kind is parameter.POSITIONAL_OR_KEYWORD else ""
        yield place + parameter.name + ("" if parameter.default is parameter.empty else f"={parameter.default!r}")


def command_names(command, path):
    yield path
    for position, parameter in enumerate(command.params):
        flags = [flag for flag in (*parameter.opts, *parameter.secondary_opts) if flag[0] == "-"]
        yield from (f"{path} {flag}" for flag in flags or [f"<argument {position}>"])
    for name, inner in getattr(command, "commands", {}).items():
        yield from command_names(inner, f"{path} {name}")


def kind_names(kind):
    yield from (f"{kind.name} objective {name}" for name in kind.objectives)
    yield from (f"{kind.name} group {name}" for name in (*kind.soft_rules.groups, *kind.soft_rules.laws))
    for name, entry in kind.methods.items():
        yield f"{kind.name} method {name}"
        for option, values in entry.options.items():
            listed = values if isinstance(values, tuple) else ["NUMBER"]
            yield from (f"{kind.name} method {name} {option}={value}" for value in listed)


def public_names():
    names = {*python_names(hybrid), *command_names(typer.main.get_command(app), "hybrid")}
    names |= {f"setting {name}" for name in Settings.__annotations__}
    return names | {line for name in NAMES for line in kind_names(kind_named(name))}


def test_no_public_name_is_lost():
    assert set(PROMISED.read_text().splitlines()) - public_names() == set()


def test_each_new_public_name_is_promised_on_purpose():
    assert public_names() - set(PROMISED.read_text().splitlines()) == set(), f"add these lines to {PROMISED.name}"


def holds(now, stored):
    """Later releases may add fields."""
    if isinstance(stored, dict):
        return all(name in now and holds(now[name], value) for name, value in stored.items())
    if isinstance(stored, list):
        return len(now) == len(stored) and all(map(holds, now, stored))
    return now == stored


@pytest.mark.parametrize("form", ["{}.json", "{}.xlsx", "{}"])
@pytest.mark.parametrize("kind", NAMES)
def test_a_stored_problem_opens_whole(kind, form):
    assert hybrid.read(STORED / form.format(kind)).to_dict() == json.loads((STORED / f"{kind}.json").read_text())


@pytest.mark.parametrize("path", sorted(STORED.glob("*-*.json")), ids=lambda path: path.stem)
def test_a_stored_answer_opens_whole(path):
    answer = hybrid.read_result(path)
    assert holds(answer.to_dict(), json.loads(path.read_text()))
    assert hybrid.check(hybrid.read(STORED / f"{answer.kind}.json"), answer).valid


@pytest.mark.parametrize("form", ["{}-solve.xlsx", "{}-solve"])
@pytest.mark.parametrize("kind", NAMES)
def test_a_plan_stored_as_tables_opens_whole(kind, form):
    plan = hybrid.read_result(STORED / form.format(kind), problem=hybrid.read(STORED / f"{kind}.json")).plan
    assert holds(plan.to_dict(), hybrid.read_result(STORED / f"{kind}-solve.json").plan.to_dict())
