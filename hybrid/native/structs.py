"""State that Python and compiled code share."""

import inspect
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]


def ints(size: int, fill: int = 0) -> Ints:
    """An array of whole numbers for compiled code."""
    return np.full(size, fill, np.int64) if fill else np.zeros(size, np.int64)


def floats(size: int) -> Floats:
    """An array of zeros in floating point for compiled code."""
    return np.zeros(size, np.float64)


class Field(NamedTuple):
    """Where a struct holds a field, and its type."""

    word: int
    kind: Any


class Struct:
    """A record of annotated fields: `int`, `float`, flat `Ints` and `Floats`, and other structs.

    It is laid out as 64-bit words. An array takes two, its address and its length. Numbers start at zero.
    """

    layout: ClassVar[dict[str, Field]]
    word_count: ClassVar[int]

    def __init_subclass__(cls) -> None:
        cls.layout, cls.word_count = {}, 0
        for base in reversed(cls.__mro__[: cls.__mro__.index(Struct)]):
            for name, kind in inspect.get_annotations(base, eval_str=True).items():
                cls.layout[name] = Field(cls.word_count, kind)
                setattr(cls, name, _accessor(name, cls.layout[name]))
                cls.word_count += 2 if kind in (Ints, Floats) else 1

    def __init__(self, **values: Any) -> None:
        self._words = ints(self.word_count)
        self._referents: dict[str, Any] = {}
        self.address = self._words.ctypes.data
        for name, value in values.items():
            if name not in self.layout:
                raise TypeError(f"{type(self).__name__} has no field {name}")
            setattr(self, name, value)


def _accessor(name: str, field: Field) -> property:
    word, kind = field
    dtype = np.float64 if kind in (float, Floats) else np.int64

    def get_number(struct: Struct) -> Any:
        return struct._words.view(dtype).item(word)

    def set_number(struct: Struct, value: float) -> None:
        struct._words.view(dtype)[word] = value

    def get_referent(struct: Struct) -> Any:
        return struct._referents[name]

    def set_array(struct: Struct, value: Any) -> None:
        array = struct._referents[name] = np.ascontiguousarray(value, dtype).reshape(-1)
        struct._words[word : word + 2] = array.ctypes.data, array.size

    def set_struct(struct: Struct, value: Struct) -> None:
        struct._referents[name] = value
        struct._words[word] = value.address

    if kind in (int, float):
        return property(get_number, set_number)
    return property(get_referent, set_array if kind in (Ints, Floats) else set_struct)
