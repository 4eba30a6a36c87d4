"""How the subroutines of rounding and search are compiled.

They hand named tuples of many arrays to each other, millions of times a second. Numba would copy such a tuple at
each call and count references to its arrays, which costs more than the arithmetic and takes minutes to compile.
So a kernel passes its tuples by reference, and subroutines allocate nothing.
"""

from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from solvers import jit
from solvers.jit import Function


def subroutine(function: Function) -> Function:
    """A part of a kernel, which only compiled code can call. It is compiled once, for 64-bit integers."""
    return _compile(function)


def inline_subroutine(function: Function) -> Function:
    """A subroutine that LLVM inlines. That saves a call and slows compilation, so it is for the hottest few."""
    return _compile(function, forceinline=True)


def allocating_subroutine(function: Function) -> Function:
    """One that has lists or arrays of its own. Like a kernel, it must take no array from a reference."""
    return _compile(function, _nrt=True)


def _compile(function: Function, **options: Any) -> Function:
    dispatcher: Any = jit.subroutine(function, **options)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, named: template_for(tuple(map(_widened, arguments)), named)
    return cast(Function, dispatcher)


def _widened(kind: Any) -> Any:
    narrow = isinstance(kind, types.Integer) and kind != types.uint64
    return types.int64 if narrow else types.unliteral(kind)


class _Reference(types.Type):
    """The address of a named tuple. Its fields read as the tuple's do."""

    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(f"reference to {fields}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.fields.instance_class.__name__, ()

    def type_of(self, name: str) -> Any:
        kind = self.fields[self.fields.fields.index(name)]
        return _Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.fields).get_value_type().as_pointer())


@infer_getattr
class _ReferenceFields(AttributeTemplate):
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.type_of(name)


@lower_getattr_generic(_Reference)
def _read_field(context: Any, builder: Any, reference: _Reference, address: Any, name: str) -> Any:
    for argument in builder.function.args:
        if argument.type == address.type:
            argument.add_attribute("noalias")  # nothing writes to the tuple, so a loop reads each field once
    field = cgutils.gep_inbounds(builder, address, 0, reference.fields.fields.index(name))
    return field if isinstance(reference.type_of(name), _Reference) else builder.load(field)


@intrinsic
def by_reference(typing_context: Any, fields: Any) -> Any:
    """In a kernel: the named tuple by address, for subroutines to read until the kernel returns.

    Only subroutines may read it. A kernel counts references, and would free an array that it took from the reference.
    """
    return _Reference(fields)(fields), lambda context, builder, _, values: cgutils.alloca_once_value(builder, values[0])
