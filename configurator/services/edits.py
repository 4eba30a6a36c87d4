"""What adding and changing any one stored thing have in common: checks, unique names, and words for the log."""

import math
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db import IntegrityError, models, transaction

from configurator.services.errors import Refused
from configurator.tables.limits import LARGEST_NUMBER

Stored = TypeVar("Stored", bound=models.Model)
Changes = dict[str, tuple[Any, Any]]  # by field: what it was, and what it is

_LONGEST_QUOTE = 60


def checked(model: type[models.Model], fields: Mapping[str, Any], editable: Collection[str]) -> dict[str, Any]:
    """The values as they would be stored. A relation passes as it is: the caller fetched it from the store."""
    if unknown := sorted(set(fields) - set(editable)):
        raise Refused(f"The {unknown[0].replace('_', ' ')} cannot be set here.", unknown[0])
    return {name: _clean(model._meta.get_field(name), value) for name, value in fields.items()}


def insert(instance: Stored, key: str) -> Stored:
    """Saves a new object. `key` is the field that no sibling may share."""
    _clean(instance._meta.get_field(key), getattr(instance, key))
    with _unless_taken(instance, key):
        instance.save()
    return instance


def change(instance: Stored, values: Mapping[str, Any], key: str = "") -> tuple[Stored, Changes]:
    """Writes only what differs from the stored row, so that two people editing different fields both keep theirs."""
    stored = locked(instance)
    changes = {name: (getattr(stored, name), new) for name, new in values.items() if getattr(stored, name) != new}
    for name, (_, new) in changes.items():
        setattr(stored, name, new)
    with _unless_taken(stored, key):
        stored.save(update_fields=list(changes))
    return stored, changes


def locked(instance: Stored) -> Stored:
    """The row as it is now, held until the transaction ends."""
    stored = type(instance)._default_manager.select_for_update(no_key=True).filter(pk=instance.pk).first()
    if stored is None:
        raise Refused(f"That {instance._meta.verbose_name} has been deleted.")
    return stored


def require_at_least(least: float, values: Mapping[str, Any], *names: str) -> None:
    for name in names:
        if values.get(name) is not None and values[name] < least:
            raise Refused(f"The {name} cannot be below {least:g}.", name)


def require_in_order(values: Mapping[str, Any], first: str, last: str) -> None:
    if values[first] and values[last] and values[last] < values[first]:
        raise Refused("The last day is before the first.", last)


def matching(words: str, *fields: str) -> models.Q:
    """Each word is somewhere in one of the fields, in any case."""
    condition = models.Q()
    for word in words.split()[:10]:
        condition &= models.Q(*((f"{field}__icontains", word) for field in fields), _connector=models.Q.OR)
    return condition


def in_words(changes: Changes) -> str:
    return ", ".join(
        f"{name.replace('_', ' ')} from {quoted(old)} to {quoted(new)}" for name, (old, new) in changes.items()
    )


def _clean(field: Any, value: Any) -> Any:
    if field.is_relation:
        return value
    if isinstance(value, str):
        if "\0" in value:
            raise Refused(f"The {field.verbose_name} cannot hold a NUL character.", field.name)
        value = value.strip()
    if value in (None, "") and field.blank:
        return None if field.null else field.get_default()
    try:
        value = field.clean(value, None)
    except ValidationError as error:
        if error.error_list[0].code in ("blank", "null"):
            raise Refused(f"The {field.verbose_name} cannot be blank.", field.name) from None
        raise Refused(f"{field.verbose_name.capitalize()}: {error.messages[0]}", field.name) from None
    most = 2**31 - 1 if isinstance(value, int) else LARGEST_NUMBER
    if isinstance(value, int | float) and not (math.isfinite(value) and abs(value) <= most):
        raise Refused(f"The {field.verbose_name} must be a number within {most:,.0f} of zero.", field.name)
    return value


@contextmanager
def _unless_taken(instance: models.Model, key: str) -> Iterator[None]:
    try:
        with transaction.atomic():
            yield
    except IntegrityError:
        if not key:
            raise
        kind = instance._meta.verbose_name
        raise Refused(f"There is already a {kind} with the {key} “{getattr(instance, key)}”.", key) from None


def quoted(value: Any) -> str:
    if value in (None, ""):
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"
