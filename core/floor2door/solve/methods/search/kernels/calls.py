"""Makes calls between compiled functions cheap.

Numba passes a tuple by value, seven words for each array in it. With some forty arrays, a call would cost
more than the work of most functions here, so they share the context through one pointer.
"""

from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, lower_getattr_generic, models, register_model

from floor2door.solve.engine.jit import F, inner


def inline(function: F) -> F:
    """An `inner` function that is copied into its callers, for the innermost loops."""
    dispatcher: Any = inner(function)
    dispatcher.targetoptions["forceinline"] = True
    return cast(F, dispatcher)


class TuplePointer(types.Type):
    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"pointer to {target.instance_class.__name__}")


@register_model(TuplePointer)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: TuplePointer) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = TuplePointer

    def generic_resolve(self, kind: TuplePointer, name: str) -> Any:  # type: ignore[override]
        return kind.target[kind.target.fields.index(name)]


@lower_getattr_generic(TuplePointer)  # type: ignore[untyped-decorator]
def _load_field(_context: Any, builder: Any, kind: TuplePointer, pointer: Any, name: str) -> Any:
    return builder.load(cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


def _pointer_to(_typing: Any, value: Any) -> Any:
    """A pointer that is good until the calling function returns. Only `inner` functions may read it."""

    def generate(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return cgutils.alloca_once_value(builder, arguments[0])

    return TuplePointer(value)(value), generate


pointer_to: Any = intrinsic(_pointer_to)


def _extent_of(_typing: Any, value: Any) -> Any:
    """The address and the bytes of a record, or of a contiguous array."""
    extent = types.UniTuple(types.int64, 2)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        if isinstance(value, types.Array):
            array = context.make_array(value)(context, builder, arguments[0])
            pointer, size = array.data, builder.mul(array.nitems, array.itemsize)
        else:
            pointer, size = arguments[0], context.get_constant(types.int64, value.size)
        return context.make_tuple(builder, extent, [builder.ptrtoint(pointer, size.type), size])

    return extent(value), generate


extent_of: Any = intrinsic(_extent_of)
