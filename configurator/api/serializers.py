"""The base serializers and fields. These check names, types and ownership, and the services check the rest."""

import math
from collections.abc import Collection, Iterable, Mapping
from difflib import get_close_matches
from typing import Any, cast

from django.db.models import Model, QuerySet
from django.http import QueryDict
from rest_framework import serializers
from rest_framework.exceptions import ErrorDetail, ValidationError

from configurator.services import access

LARGEST_ID = 2**63 - 1

_NO_SUCH_ID = "This store has nothing of that kind with the id {pk_value}."
_JSON_TYPES: tuple[tuple[Any, tuple[type, ...], str], ...] = (
    (serializers.BooleanField, (bool,), "true or false"),
    (serializers.IntegerField | serializers.FloatField, (int, float), "a number"),
    (serializers.PrimaryKeyRelatedField, (int,), "an id"),
    (
        serializers.CharField | serializers.ChoiceField | serializers.DateTimeField | serializers.DateField,
        (str,),
        "text",
    ),
    (serializers.ListField | serializers.ListSerializer, (list,), "a list"),
    (serializers.DictField, (dict,), "an object"),
)


class StrictSerializer(serializers.Serializer[Any]):
    """Refuses a field that it does not know, which is most often a misspelt limit."""

    is_sparse = False  # whether a response may leave fields out

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, Mapping):
            writable = {name: field for name, field in self.fields.items() if not field.read_only}
            refuse_unknown(data, writable)
            if isinstance(data, QueryDict):
                refuse_repeated(data)
                data = data.dict()  # or the framework would read a flag that is left out as an unticked box
            else:
                _refuse_wrong_types(data, writable)
        values = super().to_internal_value(data)
        # Older versions of the framework let “nan” past every minimum and maximum.
        if odd := [name for name, value in values.items() if isinstance(value, float) and not math.isfinite(value)]:
            raise ValidationError({name: ["A valid number is required."] for name in odd}, "invalid")
        return values


class OwnedField(serializers.PrimaryKeyRelatedField[Any]):
    """The id of an object of the store in the address. Another store's is no different from one that does not exist."""

    default_error_messages = {"does_not_exist": _NO_SUCH_ID}

    def __init__(self, model: type[Model] | None = None, **options: Any) -> None:
        if model:
            options["queryset"] = model._default_manager.all()
        super().__init__(**options)

    def get_queryset(self) -> QuerySet[Any]:
        return access.owned(self.context["view"].store, cast(QuerySet[Any], super().get_queryset()))


class IdField(serializers.IntegerField):
    """For a long list of ids that a service checks in one query."""

    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=1, max_value=LARGEST_ID, **options)


class OwnedListField(serializers.ListField):
    """A list of what `OwnedField` takes, fetched together."""

    child = IdField()

    def __init__(self, model: type[Model], **options: Any) -> None:
        super().__init__(**options)
        self.model = model

    def to_internal_value(self, data: Any) -> list[Any]:
        ids = super().to_internal_value(data)
        found = access.owned(self.context["view"].store, self.model).in_bulk(set(ids))
        for index, pk in enumerate(ids):
            if pk not in found:
                raise ValidationError({index: [_NO_SUCH_ID.format(pk_value=pk)]}, "does_not_exist")
        return [found[pk] for pk in dict.fromkeys(ids)]


class StrictModelSerializer(StrictSerializer, serializers.ModelSerializer[Any]):
    """Whether a name is taken is for the service to say, inside its transaction."""

    serializer_related_field = OwnedField

    def get_validators(self) -> list[Any]:
        return []

    def get_uniqueness_extra_kwargs(self, *_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {}, {}


def refuse_unknown(names: Iterable[str], known: Collection[str]) -> None:
    def complaint(name: str) -> ErrorDetail:
        close = get_close_matches(name, known, 1)
        hint = f"Did you mean “{close[0]}”?" if close else f"It takes: {', '.join(known) or 'nothing'}."
        return ErrorDetail(f"This request does not take “{name}”. {hint}", "unknown_field")

    if unknown := [name for name in names if name not in known]:
        raise ValidationError({name: [complaint(name)] for name in unknown[:20]})


def refuse_repeated(query: QueryDict) -> None:
    """Only the last value would count."""
    if repeated := [name for name, values in query.lists() if len(values) > 1]:
        raise ValidationError({name: ["Give this only once."] for name in repeated})


def _refuse_wrong_types(data: Mapping[str, Any], fields: Mapping[str, Any]) -> None:
    """Left alone, the framework would read "no" as false, true as 1 and 1.5 as the id 1."""
    if wrong := {name: words for name, value in data.items() if (words := _expected(fields[name], value))}:
        raise ValidationError({name: [f"This must be {words}."] for name, words in wrong.items()})


def _expected(field: Any, value: Any) -> str | None:
    for kind, types, words in _JSON_TYPES:
        if isinstance(field, kind) and value is not None and type(value) not in types:
            return words
    if (
        isinstance(field, serializers.CharField)
        and value
        and len(value.strip()) <= (field.max_length or 0) < len(value)
    ):
        return f"text of at most {field.max_length} characters, spaces included"
    if isinstance(field, serializers.ListField) and value:
        return next((f"a list, each item {each}" for item in value if (each := _expected(field.child, item))), None)
    if isinstance(field, serializers.DictField) and value:
        wrong = filter(None, (_expected(field.child, item) for item in value.values()))
        return next((f"an object, each value {each}" for each in wrong), None)
    return None
