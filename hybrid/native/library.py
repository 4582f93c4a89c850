"""A package's compiled entry points: where their machine code is kept, and how it is built and called."""

import ctypes
import hashlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from functools import cached_property, wraps
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast, get_type_hints

from hybrid.native.cache import cache_folder
from hybrid.native.structs import Struct

Function = TypeVar("Function", bound=Callable[..., Any])

# Every function that compiled code may call, and the plain Python behind it.
COMPILED: dict[Callable[..., Any], Callable[..., Any]] = {}

CHECK_BOUNDS = bool(os.environ.get("HYBRID_CHECK_BOUNDS"))

_C_TYPES = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool, type(None): None}
_llvm_lock = threading.Lock()


class BuildError(RuntimeError):
    """The machine code could not be built."""


def compiled(function: Function) -> Function:
    """Let compiled code call this function."""
    COMPILED[function] = function
    return function


class Library:
    """The machine code of one package, which must expose this object as `LIBRARY`.

    `borrowed` lists the modules outside the package whose functions or constants it compiles.
    """

    def __init__(self, package: str, borrowed: Sequence[ModuleType] = (), usual_seconds: int = 20) -> None:
        self.package, self.borrowed, self.usual_seconds = package, borrowed, usual_seconds
        self.entries: dict[str, Callable[..., Any]] = {}
        self._engine: Any = None

    def entry(self, function: Function) -> Function:
        """Let Python call this function, as machine code."""
        symbol = f"{function.__module__}.{function.__name__}".replace(".", "_")
        self.entries[symbol] = function
        bound: list[Callable[..., Any]] = []

        @wraps(function)
        def call(*arguments: Any) -> Any:
            if not bound:
                bound.append(self._bind(symbol))
            return bound[0](*[a.address if isinstance(a, Struct) else a for a in arguments])

        COMPILED[call] = function
        return cast(Function, call)

    @cached_property
    def path(self) -> Path:
        """Named after all that shapes the code, so that a stale file is never loaded."""
        import llvmlite.binding as llvm

        digest = hashlib.sha256(repr((sys.platform, llvm.llvm_version_info, host_cpu(), CHECK_BOUNDS)).encode())
        for package in (__package__, self.package):
            for source in sorted(Path(str(sys.modules[package].__file__)).parent.rglob("*.py")):
                digest.update(source.read_bytes())
        for module in self.borrowed:
            digest.update(Path(str(module.__file__)).read_bytes())
        return cache_folder() / f"{self.package}-{digest.hexdigest()[:20]}.o"

    @property
    def is_built(self) -> bool:
        return self._engine is not None or self.path.exists()

    def build(self, should_stop: Callable[[], bool] = lambda: False) -> bool:
        """Compile in a child process, unless that was done before. False if it was stopped first."""
        if self.is_built:
            return True
        command = [sys.executable, "-P", "-m", "hybrid.native.build", self.package, str(self.path)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0"}
        # In a session of its own, Ctrl-C reaches the child only through `should_stop`.
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, start_new_session=True
        ) as child:
            try:
                while not should_stop():
                    try:
                        output, _ = child.communicate(timeout=0.05)
                    except subprocess.TimeoutExpired:
                        continue
                    if child.returncode:
                        raise BuildError(f"cannot compile {self.package}: {output.decode(errors='replace')}")
                    return True
            finally:
                child.kill()
        return False

    def _bind(self, symbol: str) -> Callable[..., Any]:
        import llvmlite.binding as llvm

        with _llvm_lock:
            if self._engine is None:
                self.build()
                engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
                engine.add_object_file(str(self.path))
                engine.finalize_object()
                self._engine = engine
            address = self._engine.get_function_address(symbol)
        kinds = get_type_hints(self.entries[symbol])
        returned = _C_TYPES[kinds.pop("return")]
        return ctypes.CFUNCTYPE(returned, *(_C_TYPES.get(kind) or ctypes.c_void_p for kind in kinds.values()))(address)


def host_cpu() -> tuple[str, str]:
    import llvmlite.binding as llvm

    return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()


def target_machine() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = host_cpu()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=3, jit=True)
