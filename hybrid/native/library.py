"""A package's compiled entry points: how their machine code is found, built and called."""

import ctypes
import logging
import os
import threading
from collections.abc import Callable
from functools import cached_property, wraps
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

from hybrid.native import cache
from hybrid.native.child import BuildError, run_module
from hybrid.native.fingerprint import fingerprint
from hybrid.native.structs import Struct

Function = TypeVar("Function", bound=Callable[..., Any])

# Every function that compiled code may call, and the plain Python behind it.
COMPILED: dict[Callable[..., Any], Callable[..., Any]] = {}

CHECK_BOUNDS = bool(os.environ.get("HYBRID_CHECK_BOUNDS"))
CODE_FOLLOWS = b"\0machine code\0"  # in the compiler's output, after anything that an import may have printed

_C_TYPES = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool, type(None): None}
_llvm_lock = threading.Lock()
_log = logging.getLogger("hybrid")


def compiled(function: Function) -> Function:
    """Let compiled code call this function."""
    COMPILED[function] = function
    return function


class Library:
    """The machine code of one package, which must expose this object as `LIBRARY`.

    `usual_seconds` is about how long it takes to compile. While `interpreted` is true, the entry points run as plain
    Python, for a debugger or a test to look inside; `HYBRID_INTERPRET=1` sets it for every library. They also do so
    if they are called although the library cannot be built.
    """

    def __init__(self, package: str, *, usual_seconds: int = 20) -> None:
        self.package = package
        self.usual_seconds = usual_seconds
        self.interpreted = os.environ.get("HYBRID_INTERPRET", "0") not in ("", "0")
        self.entries: dict[str, Callable[..., Any]] = {}
        self.path: Path | None = None  # where its code is kept, once that is known
        self.error: BuildError | None = None  # why it cannot be built; a process tries only once
        self._code: bytes | None = None
        self._engine: Any = None
        self._bound: dict[str, Callable[..., Any]] = {}

    def entry(self, function: Function) -> Function:
        """Let Python call this function, as machine code."""
        symbol = f"{function.__module__}.{function.__name__}".replace(".", "_")
        self.entries[symbol] = function

        @wraps(function)
        def call(*arguments: Any) -> Any:
            native = None if self.interpreted else self._bound.get(symbol) or self._bind(symbol)
            if native is None:
                result = function(*arguments)
                return result.item() if hasattr(result, "item") else result  # a number from an array is numpy's
            return native(*[a.address if isinstance(a, Struct) else a for a in arguments])

        COMPILED[call] = function
        return cast(Function, call)

    @cached_property
    def _file_name(self) -> str | None:
        try:
            return f"{self.package}-{fingerprint(self.entries, check_bounds=CHECK_BOUNDS)}.o"
        except (ImportError, OSError) as error:  # numba is not installed, or LLVM does not load
            self.error = BuildError(f"{type(error).__name__}: {error}".splitlines()[0])
            return None

    @property
    def is_built(self) -> bool:
        """Whether the entry points can be called with no wait for the compiler."""
        if self.interpreted:
            return True
        if self._code is None and self._file_name and (kept := cache.load(self._file_name)):
            self._code, self.path = kept
        return self._code is not None and self.error is None

    def build(self, should_stop: Callable[[], bool] = lambda: False) -> bool:
        """Compile, unless that was done before, and load. Return False if stopped first, or raise a `BuildError`."""
        try:
            if not self.is_built and self.error is None and not self._compile(should_stop):
                return False
            if not self.interpreted and self.error is None:
                self._load()
        except BuildError as error:
            self.error = error
        if self.error and not self.interpreted:
            raise self.error
        return True

    def _compile(self, should_stop: Callable[[], bool]) -> bool:
        output = run_module("hybrid.native.build", [self.package], b"", should_stop)
        if output is None:
            return False
        code = output.partition(CODE_FOLLOWS)[2]
        if run_module("hybrid.native.loader", list(self.entries), code, should_stop) is None:
            return False
        self._code = code
        try:
            self.path = cache.store(str(self._file_name), code)
        except OSError as error:
            _log.debug("The code of %s lasts only for this run: %s", self.package, error)
        return True

    def _load(self) -> None:
        from hybrid.native.loader import load

        with _llvm_lock:
            if self._engine is None and self._code is not None:
                try:
                    self._engine = load(self._code)
                except (OSError, RuntimeError) as error:
                    raise BuildError(f"the machine code cannot be loaded: {error}".splitlines()[0]) from error

    def _bind(self, symbol: str) -> Callable[..., Any] | None:
        """The entry point's machine code as a Python function, or None if there is none."""
        try:
            self.build()
        except BuildError:
            return None
        with _llvm_lock:
            address = self._engine.get_function_address(symbol)
        kinds = get_type_hints(self.entries[symbol])
        returned = _C_TYPES[kinds.pop("return")]
        prototype = ctypes.CFUNCTYPE(returned, *(_C_TYPES.get(kind) or ctypes.c_void_p for kind in kinds.values()))
        self._bound[symbol] = prototype(address)
        return self._bound[symbol]
