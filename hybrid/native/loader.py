"""Loads an object file into this process.

LLVM ends the process if it cannot link one. So new code is first loaded by a child process, which takes it on its
standard input: `python -m hybrid.native.loader SYMBOL...`.
"""

import ctypes
import sys
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from hybrid.native.target import target_machine

# All that compiled code may call: mathematics, LLVM's own replacements for simple loops, and Windows' stack probe.
C_FUNCTIONS = ("exp", "log", "sqrt", "floor", "ceil", "memcpy", "memmove", "memset", "bzero", "__chkstk")


def load(code: bytes) -> Any:
    """An LLVM engine that holds the code. Its functions stay valid for as long as it lives."""
    import llvmlite.binding as llvm

    llvm.check_jit_execution()  # a security policy may forbid executable memory
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
    for name, address in c_functions():
        if not llvm.address_of_symbol(name):
            llvm.add_symbol(name, address)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return engine


def c_functions() -> Iterator[tuple[str, int]]:
    """The address of each of `C_FUNCTIONS` that this system has. Windows has no one table of a process's symbols."""
    for library_name in ("ucrtbase", "ntdll") if sys.platform == "win32" else (None,):
        with suppress(OSError):
            library = ctypes.CDLL(library_name)
            for name in C_FUNCTIONS:
                with suppress(AttributeError):
                    yield name, ctypes.cast(library[name], ctypes.c_void_p).value or 0


def main(symbols: list[str]) -> None:
    """Fail unless the code on standard input loads, and has these functions."""
    engine = load(sys.stdin.buffer.read())
    if missing := [symbol for symbol in symbols if not engine.get_function_address(symbol)]:
        raise LookupError(f"the machine code lacks {', '.join(missing)}")


if __name__ == "__main__":
    main(sys.argv[1:])
