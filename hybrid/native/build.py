"""Compiles one library, and writes its object file to standard output: `python -m hybrid.native.build PACKAGE`."""

import sys
from collections.abc import Callable
from importlib import import_module
from typing import Any, get_type_hints

import llvmlite.binding as llvm
import numba
from numba.extending import overload

from hybrid.native.library import CODE_FOLLOWS, COMPILED, Library
from hybrid.native.numba_types import numba_type
from hybrid.native.target import target_machine

# No reference counts and no exceptions: the object file must not call into numba or Python.
OPTIONS = {"_nrt": False, "error_model": "numpy"}

_FROM_LIBM = ("exp", "log", "sqrt")


def machine_code(library: Library) -> bytes:
    """An optimised object file that holds the library's entry points."""
    for callee, source in COMPILED.items():
        overload(callee, jit_options=OPTIONS, strict=False)(_always(source))
    module = _link(library)
    machine = target_machine()
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_unrolling = False  # most loops are short
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    called = [function.name for function in module.functions if function.is_declaration]
    if foreign := [name for name in called if not name.startswith("llvm.") and name not in _FROM_LIBM]:
        raise RuntimeError(f"compiled code may raise or allocate: it calls {', '.join(foreign)}")
    return bytes(machine.emit_object(module))


def _always(source: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *_: source


def _link(library: Library) -> Any:
    """One module in which only the entry points are visible, so that all else can be inlined."""
    module = llvm.parse_assembly("")
    for symbol, function in library.entries.items():
        kinds = get_type_hints(function)
        signature = numba_type(kinds.pop("return"))(*map(numba_type, kinds.values()))
        entry = numba.cfunc(signature, **OPTIONS)(function)
        part = llvm.parse_assembly(entry.inspect_llvm())
        part.get_function(entry.native_name).name = symbol
        for value in (*part.functions, *part.global_variables):
            if value.name != symbol and not value.is_declaration:
                value.linkage = "internal"
        module.triple, module.data_layout = part.triple, part.data_layout
        module.link_in(part)
    return module


def main(package: str) -> None:
    """Compile the package's `LIBRARY`."""
    code = machine_code(import_module(package).LIBRARY)
    sys.stdout.flush()
    sys.stdout.buffer.write(CODE_FOLLOWS + code)


if __name__ == "__main__":
    main(sys.argv[1])
