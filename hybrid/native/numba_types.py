"""Teaches numba the layout of a `Struct`. Only the compiling process imports this."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    overload,
    register_model,
)

from hybrid.native.library import CHECK_BOUNDS
from hybrid.native.structs import Floats, Ints, Struct

WORD = ir.IntType(64)


class StructType(types.Type):
    """A `Struct`, passed as the address of its words."""

    def __init__(self, struct: type[Struct]) -> None:
        self.layout = struct.layout
        super().__init__(f"{struct.__module__}.{struct.__name__}")


class SpanType(types.Type):
    """An address and a length: an array with no reference count, strides or negative indices."""

    def __init__(self, item: types.Type) -> None:
        self.item = item
        super().__init__(f"span_of_{item}")


def numba_type(kind: Any) -> types.Type:
    """numba's type for an annotation."""
    plain = {int: types.int64, float: types.float64, bool: types.boolean, type(None): types.void}
    spans = {Ints: SpanType(types.int64), Floats: SpanType(types.float64)}
    return (plain | spans).get(kind) or StructType(kind)


@register_model(StructType)
class StructModel(models.PrimitiveModel):
    """How LLVM holds a struct."""

    def __init__(self, manager: Any, struct: StructType) -> None:
        super().__init__(manager, struct, WORD.as_pointer())


@register_model(SpanType)
class SpanModel(models.StructModel):
    """How LLVM holds a span."""

    def __init__(self, manager: Any, span: SpanType) -> None:
        super().__init__(manager, span, [("data", types.CPointer(span.item)), ("size", types.int64)])


@infer_getattr
class StructFields(AttributeTemplate):
    """Gives each field of a struct its type."""

    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> types.Type:
        return numba_type(struct.layout[name].kind)


def _tag(builder: Any, access: Any, kind: str) -> Any:
    """Tell LLVM that fields and array items never alias, so that it keeps addresses in registers."""
    module = builder.module
    node = module.add_metadata([kind, module.add_metadata(["hybrid"]), WORD(0)])
    access.set_metadata("tbaa", module.add_metadata([node, node, WORD(0)]))
    return access


def _field_address(context: Any, builder: Any, struct: StructType, value: Any, name: str) -> Any:
    word, kind = struct.layout[name]
    return builder.bitcast(builder.gep(value, [WORD(word)]), context.get_value_type(numba_type(kind)).as_pointer())


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, struct: StructType, value: Any, name: str) -> Any:
    return _tag(builder, builder.load(_field_address(context, builder, struct, value, name)), name)


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, arguments: Any, name: str) -> None:
    struct, given = signature.args
    value = context.cast(builder, arguments[1], given, numba_type(struct.layout[name].kind))
    _tag(builder, builder.store(value, _field_address(context, builder, struct, arguments[0], name)), name)


def _item_address(builder: Any, span: Any, index: Any) -> Any:
    if CHECK_BOUNDS:
        with builder.if_then(builder.icmp_unsigned(">=", index, builder.extract_value(span, 1)), likely=False):
            trap = cgutils.get_or_insert_function(builder.module, ir.FunctionType(ir.VoidType(), []), "llvm.trap")
            builder.call(trap, [])
    return builder.gep(builder.extract_value(span, 0), [index], inbounds=True)


@intrinsic
def _load(_: Any, span: SpanType, index: types.Type) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _tag(builder, builder.load(_item_address(builder, *arguments)), span.name)

    return span.item(span, types.int64), generate


@intrinsic
def _store(_: Any, span: SpanType, index: types.Type, value: types.Type) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        _tag(builder, builder.store(arguments[2], _item_address(builder, *arguments[:2])), span.name)
        return context.get_dummy_value()

    return types.void(span, types.int64, span.item), generate


@intrinsic
def _size(_: Any, span: SpanType) -> Any:
    return types.int64(span), lambda context, builder, signature, arguments: builder.extract_value(arguments[0], 1)


@intrinsic
def _part(_: Any, span: SpanType, start: types.Type, stop: types.Type) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        whole, first, end = arguments
        if CHECK_BOUNDS:
            with builder.if_then(builder.icmp_signed("<", first, end)):
                _item_address(builder, whole, first)
                _item_address(builder, whole, builder.sub(end, WORD(1)))
        moved = builder.insert_value(whole, builder.gep(builder.extract_value(whole, 0), [first]), 0)
        return builder.insert_value(moved, builder.sub(end, first), 1)

    return span(span, types.int64, types.int64), generate


@overload(operator.getitem, strict=False)
def _get_item(span: Any, index: Any) -> Any:
    """A slice needs both its ends."""
    if isinstance(span, SpanType) and isinstance(index, types.SliceType):
        return lambda span, index: _part(span, index.start, index.stop)
    return (lambda span, index: _load(span, index)) if isinstance(span, SpanType) else None


@overload(operator.setitem, strict=False)
def _set_item(span: Any, index: Any, value: Any) -> Any:
    return (lambda span, index, value: _store(span, index, value)) if isinstance(span, SpanType) else None


@overload(len, strict=False)
def _length(span: Any) -> Any:
    return (lambda span: _size(span)) if isinstance(span, SpanType) else None
