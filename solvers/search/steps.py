"""How the inner steps of the search are compiled.

Steps hand named tuples of many arrays to each other, millions of times a second. Numba would copy such a tuple at
each call and count references to its arrays, which costs more than the arithmetic and takes minutes to compile.
So a kernel lends its tuples by address, and steps allocate nothing.
"""

from typing import Any, cast

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from solvers import jit
from solvers.jit import Function


def step(function: Function) -> Function:
    """A part of a kernel, which only compiled code can call. It is compiled once, for 64-bit integers."""
    return _compile(function)


def inline_step(function: Function) -> Function:
    """A step that melts into its callers. That saves a call and slows compilation, so it is for the hottest few."""
    return _compile(function, forceinline=True)


def passage(function: Function) -> Function:
    """A step that is pasted into its caller's source.

    Every other step is compiled anew with all that it calls, so thin layers above a long step are passages.
    """
    return _compile(function, inline="always")


def _compile(function: Function, **options: Any) -> Function:
    dispatcher: Any = jit.step(function, **options)
    template_for = dispatcher.get_call_template
    dispatcher.get_call_template = lambda arguments, named: template_for(tuple(map(_widened, arguments)), named)
    return cast(Function, dispatcher)


def _widened(kind: Any) -> Any:
    narrow = isinstance(kind, types.Integer) and kind != types.uint64
    return types.int64 if narrow else types.unliteral(kind)


class _Lent(types.Type):
    """The address of a named tuple. Its fields read as the tuple's do."""

    def __init__(self, fields: Any) -> None:
        self.fields = fields
        super().__init__(f"lent {fields}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.fields.instance_class.__name__, ()

    def type_of(self, name: str) -> Any:
        kind = self.fields[self.fields.fields.index(name)]
        return _Lent(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@register_model(_Lent)
class _LentModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lent: _Lent) -> None:
        super().__init__(manager, lent, manager.lookup(lent.fields).get_value_type().as_pointer())


@infer_getattr
class _LentFields(AttributeTemplate):
    key = _Lent

    def generic_resolve(self, lent: _Lent, name: str) -> Any:
        return lent.type_of(name)


@lower_getattr_generic(_Lent)
def _read_field(context: Any, builder: Any, lent: _Lent, address: Any, name: str) -> Any:
    for argument in builder.function.args:
        if argument.type == address.type:
            argument.add_attribute("noalias")  # nothing writes to a lent tuple, so a loop need read a field only once
    field = cgutils.gep_inbounds(builder, address, 0, lent.fields.fields.index(name))
    return field if isinstance(lent.type_of(name), _Lent) else builder.load(field)


@intrinsic
def lend(typing_context: Any, fields: Any) -> Any:
    """In a kernel: the named tuple by address, for steps to read until the kernel returns.

    Only steps may read it. A kernel counts references, and would free an array that it took from a lent tuple.
    """
    return _Lent(fields)(fields), lambda context, builder, _, values: cgutils.alloca_once_value(builder, values[0])
