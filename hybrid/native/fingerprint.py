"""A digest of all that shapes a library's machine code, so that stale code is never loaded.

numba reads a function's bytecode, and takes the globals that it names as constants. This follows the same trail from
the entry points. A comment, a docstring or a function that only Python calls is no part of it.
"""

import hashlib
import sys
from collections.abc import Callable, Mapping
from enum import Enum
from importlib import metadata
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any, get_type_hints

import numpy as np

from hybrid.native.structs import Floats, Ints, Struct
from hybrid.native.target import host_cpu

_COMPILER_SOURCES = ("build.py", "numba_types.py", "target.py")
_PLAIN = {str, int, float, type(None)}  # most values are these, so they are tested for first


def fingerprint(entries: Mapping[str, Callable[..., Any]], *, check_bounds: bool) -> str:
    """The digest for these entry points, by their symbols, with this compiler on this machine."""
    digest = hashlib.sha256(repr((toolchain(), check_bounds)).encode())
    for name in _COMPILER_SOURCES:
        digest.update(Path(__file__).with_name(name).read_bytes())
    walk = _Walk()
    for symbol, function in sorted(entries.items()):
        signature = tuple(get_type_hints(function).values())
        walk.describe((symbol, signature, function), ())
        digest.update("\0".join(walk.words).encode())
        walk.words.clear()
    return digest.hexdigest()[:20]


def toolchain() -> tuple[object, ...]:
    """The system, the processor, and the versions of Python, numba and LLVM. numba itself is slow to import."""
    import llvmlite.binding as llvm

    versions = (sys.implementation.name, sys.version_info[:3], metadata.version("numba"), llvm.llvm_version_info)
    return sys.platform, host_cpu(), versions


class _Walk:
    """Describes values in text. A function or a struct is spelt out the first time, and numbered after that."""

    def __init__(self) -> None:
        self.words: list[str] = []
        self._numbers: dict[object, int] = {}

    def describe(self, value: Any, names: tuple[str, ...], parents: tuple[object, ...] = ()) -> None:
        """`names` are those that the calling function uses: they tell which attributes of a module it may read."""
        if type(value) in _PLAIN or value is int or value is float:
            self.words.append(repr(value))
        elif isinstance(value, FunctionType) or (isinstance(value, type) and issubclass(value, Struct)):
            is_new = value not in self._numbers
            self.words.append(f"#{self._numbers.setdefault(value, len(self._numbers))}")
            if is_new and isinstance(value, FunctionType):
                self._function(getattr(value, "__wrapped__", value))
            elif is_new and isinstance(value, type):
                self._struct(value)
        elif isinstance(value, Enum):
            self.words.append(repr(value.value))
        elif isinstance(value, tuple):
            self.words.append(f"tuple {len(value)} {getattr(value, '_fields', '')}")
            for item in value:
                self.describe(item, names, parents)
        elif isinstance(value, np.ndarray):
            self.words.append(f"array {value.dtype} {value.tolist()}")
        elif isinstance(value, CodeType):
            self._code(value, None)
        elif isinstance(value, ModuleType | type):
            self.words.append(value.__name__)
            if value not in parents and _is_ours(value):
                for name in names:
                    if name in dir(value):
                        self.describe((name, getattr(value, name)), names, (*parents, value))
        else:
            self.words.append(repr(value))

    def _struct(self, struct: type[Struct]) -> None:
        for name, (word, kind) in struct.layout.items():
            self.words.append(f"{name} {word} {kind is Ints} {kind is Floats}")
            if kind is not Ints and kind is not Floats:  # their `repr` is slow
                self.describe(kind, ())

    def _function(self, function: FunctionType) -> None:
        if not _is_ours(function):
            self.words.append(function.__qualname__)
            return
        names = _names_in(function.__code__)
        self._code(function.__code__, function.__doc__)
        cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
        self.describe((function.__defaults__, cells), names)
        for name in names:
            if name in function.__globals__:
                self.words.append(name)
                self.describe(function.__globals__[name], names)

    def _code(self, code: CodeType, docstring: str | None) -> None:
        self.words.append(f"{code.co_code.hex()} {code.co_names} {code.co_varnames} {code.co_argcount}")
        self.describe(tuple(None if item is docstring else item for item in code.co_consts), ())


def _names_in(code: CodeType) -> tuple[str, ...]:
    inner = [name for item in code.co_consts if isinstance(item, CodeType) for name in _names_in(item)]
    return (*code.co_names, *inner)


def _is_ours(value: ModuleType | type | FunctionType) -> bool:
    """numba has its own versions of what numpy and the standard library offer."""
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    package = module.partition(".")[0]
    return package != "numpy" and package not in sys.stdlib_module_names
