"""Compiled code gives Python's answers, is rebuilt whenever it must be, and never takes a run down with it."""

import ctypes
import importlib
import math
import os
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

import hybrid
from hybrid.files.published import example
from hybrid.kinds import NAMES, all_libraries
from hybrid.native import BuildError, Library, cache, child, fingerprint, ints, library, loader
from hybrid.search.budget import Budget
from hybrid.search.compiling import compile_within, with_compiled

SOURCE = '''
import math

import sample_constants
from hybrid.native import Ints, Library, Struct, compiled

LIBRARY = Library("sample", usual_seconds=1)
OFFSET = 2


class State(Struct):
    values: Ints
    total: int


@compiled
def scaled(value: int) -> int:
    """A docstring."""
    return value * sample_constants.FACTOR + OFFSET


@LIBRARY.entry
def add_up(state: State) -> float:
    for index in range(len(state.values)):
        state.total += scaled(state.values[index])
        state.values[index] = 0
    return math.log(state.total)


def only_for_python():
    return 7
'''


@pytest.fixture
def sample(tmp_path, monkeypatch):
    """Imports a small compiled package afresh, as a new run would, with some of its text replaced."""
    monkeypatch.setenv("HYBRID_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "user_cache_path", lambda _: tmp_path / "home")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.syspath_prepend(tmp_path)

    def forget():
        for name in ("sample", "sample_constants"):
            sys.modules.pop(name, None)

    def imported(old="", new=""):
        forget()
        for name, text in (("sample", SOURCE), ("sample_constants", "FACTOR = 3\nUNUSED = 5\n")):
            (tmp_path / f"{name}.py").write_text(text.replace(old, new))
        importlib.invalidate_caches()
        return importlib.import_module("sample")

    yield imported
    forget()


_OUTPUTS = {}


@pytest.fixture
def compiles(monkeypatch):
    """The list of calls to the compiler, whose real output is made once for all the tests here."""
    calls = []

    def run_module(module, *rest):
        calls.extend([module] * module.endswith("build"))
        if module not in _OUTPUTS:
            _OUTPUTS[module] = child.run_module(module, *rest)
        return _OUTPUTS[module]

    monkeypatch.setattr(library, "run_module", run_module)
    return calls


def assert_adds_up(module):
    state = module.State(values=ints(40, 1))
    result = module.add_up(state)
    assert (type(result), result, state.total, state.values.sum()) == (float, pytest.approx(math.log(200)), 200, 0)


def test_machine_code_is_built_once_and_agrees_with_python(sample, compiles):
    for _ in range(2):
        module = sample()
        assert module.LIBRARY.build()
        module.OFFSET = 1000  # Python would see this
        assert_adds_up(module)
    assert len(compiles) == 1


def test_interpreting_needs_no_compiler(sample, compiles, monkeypatch):
    monkeypatch.setenv("HYBRID_INTERPRET", "1")
    assert_adds_up(sample())
    assert (sample().LIBRARY.is_built, compiles) == (True, [])


DAMAGE = {
    "empty": lambda _: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeros": lambda content: bytes(len(content)),
    "one bit": lambda content: content[:100] + bytes([content[100] ^ 1]) + content[101:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_noticed_and_rebuilt(sample, compiles, damage):
    first = sample().LIBRARY
    first.build()
    first.path.write_bytes(DAMAGE[damage](first.path.read_bytes()))
    second = sample()
    assert not second.LIBRARY.is_built
    assert_adds_up(second)
    assert (sample().LIBRARY.is_built, len(compiles)) == (True, 2)


def test_a_cache_that_cannot_be_written_gives_way_to_another_folder(sample, compiles, tmp_path):
    (tmp_path / "cache").write_text("a file, where the folder should be")
    assert compile_within([sample().LIBRARY], Budget(math.inf))
    again = sample().LIBRARY
    assert (again.is_built, again.path.parent, len(compiles)) == (True, tmp_path / "home", 1)


@pytest.mark.usefixtures("compiles")
def test_with_no_folder_at_all_the_code_lasts_for_the_run(sample, tmp_path, caplog):
    for name in ("cache", "home"):
        (tmp_path / name).write_text("a file, where the folder should be")
    module = sample()
    assert compile_within([module.LIBRARY], Budget(math.inf))
    assert_adds_up(module)
    assert "Set HYBRID_CACHE" in caplog.text


def key_of(module):
    return fingerprint.fingerprint(module.LIBRARY.entries, check_bounds=False)


@pytest.mark.parametrize(
    ("old", "new", "matters"),
    [
        ("OFFSET = 2", "OFFSET = 4", True),
        ("FACTOR = 3", "FACTOR = 4", True),
        (" + OFFSET", " - OFFSET", True),
        ("] = 0", "] = 1", True),
        ("    total: int", "    spare: int\n    total: int", True),
        ("    total: int", "    total: float", True),
        ("math.log", "math.exp", True),
        ("-> float", "-> int", True),
        ('"""A docstring."""', '"""Another."""\n    # and a comment', False),
        ("return 7", "return 8", False),
        ("UNUSED = 5", "UNUSED = 6", False),
    ],
)
def test_the_key_holds_just_what_shapes_the_code(sample, old, new, matters):
    assert (key_of(sample()) != key_of(sample(old, new))) == matters


def test_the_key_holds_the_versions_of_python_and_numba(sample, monkeypatch):
    keys = {key_of(sample())}
    monkeypatch.setattr(fingerprint, "metadata", SimpleNamespace(version=lambda _: "0.1"))
    keys.add(key_of(sample()))
    monkeypatch.setattr(fingerprint, "sys", SimpleNamespace(**vars(sys) | {"version_info": (3, 99, 0)}))
    assert len({*keys, key_of(sample())}) == 3


def test_every_key_is_the_same_in_another_process():
    program = "from hybrid.kinds import all_libraries; print(all(each.is_built for each in all_libraries()))"
    environment = os.environ | {"PYTHONHASHSEED": "7"}
    assert (
        subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, check=True).stdout.strip()
        == b"True"
    )


def test_a_numba_that_cannot_be_imported_is_an_error_of_one_line(sample, tmp_path):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs an older NumPy')")
    module = sample()
    with pytest.raises(BuildError) as raised:
        module.LIBRARY.build()
    assert raised.value.cause == "ImportError: Numba needs an older NumPy"
    assert_adds_up(module)


def test_code_that_cannot_be_linked_fails_in_a_child_and_is_not_kept(sample, monkeypatch):
    def run_module(module, *rest):
        return library.CODE_FOLLOWS + b"no object file" if module.endswith("build") else child.run_module(module, *rest)

    monkeypatch.setattr(library, "run_module", run_module)
    with pytest.raises(BuildError):
        sample().LIBRARY.build()
    assert not sample().LIBRARY.is_built


def test_a_missing_interpreter_is_an_error_of_one_line(sample, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "executable", str(tmp_path / "gone"))
    with pytest.raises(BuildError, match="cannot be started"):
        sample().LIBRARY.build()


def test_the_fallback_runs_beside_a_compiler_that_hangs(sample, monkeypatch):
    def hang(_module, _arguments, _given, should_stop):
        while not should_stop():
            threading.Event().wait(0.01)

    monkeypatch.setattr(library, "run_module", hang)
    hanging, budget = sample().LIBRARY, Budget(math.inf)
    hanging.usual_seconds = 0.01
    with_compiled([hanging], budget, pytest.fail, lambda _: budget.interrupt())
    assert budget.interrupted


@pytest.mark.parametrize(("kind", "method"), [*((kind, "auto") for kind in NAMES), ("shop", "direct")])
def test_without_a_compiler_the_fallback_answers_with_one_line(kind, method, tmp_path, monkeypatch, caplog):
    def fail(*_):
        raise BuildError("out of memory", "and a long traceback")

    monkeypatch.setattr(library, "run_module", fail)
    monkeypatch.setenv("HYBRID_CACHE", str(tmp_path))
    for each in all_libraries():
        for name, value in vars(Library(each.package)).items():
            if name != "entries":
                monkeypatch.setattr(each, name, value)
    result = hybrid.solve(example(kind), objective=[], method=method, threads=1)
    assert (result.status, result.method) == ("optimal", "auto" if method == "auto" else "cp-sat")
    lines = (
        [] if kind == "roster" else ["The search code cannot be compiled, so a slower search stands in: out of memory"]
    )
    assert [record.getMessage() for record in caplog.records if record.levelname == "WARNING"] == lines


def test_on_windows_the_child_is_kept_from_ctrl_c_and_the_c_runtime_is_found(monkeypatch):
    windows, here, opened = SimpleNamespace(**vars(sys) | {"platform": "win32"}), ctypes.CDLL(None), []
    monkeypatch.setattr(child, "sys", windows)
    monkeypatch.setattr(loader, "sys", windows)
    monkeypatch.setattr(ctypes, "CDLL", lambda name: opened.append(name) or here)
    assert child._apart() == {"creationflags": 0x08000200}
    assert {"exp", "log", "memset"} <= {name for name, address in loader.c_functions() if address}
    assert opened == ["ucrtbase", "ntdll"]
