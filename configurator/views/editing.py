"""Forms that change something stored. Each sends back what it showed, so that it saves only what the user changed.

form = editing(ProductForm(posted(request), initial=...))
if form.is_valid():
    with refusals_on(form):
        products.update(product, request.user, **changes_in(form))
"""

from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.forms import BaseForm, BoundField, ChoiceField
from django.http import HttpRequest

from configurator.services.errors import Refused

Form = TypeVar("Form", bound=BaseForm)


def editing(form: Form) -> Form:
    """Its `initial` must be what is stored now."""
    for field in form.fields.values():
        field.show_hidden_initial = True
    # A page from before an upgrade lacks the newer fields, which then stay as they are.
    if lacking := [each for each in form if form.is_bound and each.field.required and each.html_name not in form.data]:
        form.data = sent = form.data.copy()  # type: ignore[attr-defined]
        for each in lacking:
            sent[each.html_name] = sent[each.html_initial_name] = _stored(each)
    return form


def changes_in(form: BaseForm) -> dict[str, Any]:
    """Refuses if someone else has changed one of the same fields. The form then says so, and saves if sent again."""
    changed = [form[name] for name in form.changed_data]
    if not (overtaken := [field for field in changed if _is_overtaken(field)]):
        return {field.name: form.cleaned_data[field.name] for field in changed}
    form.data = sent = form.data.copy()  # type: ignore[attr-defined]
    for field in overtaken:
        sent[field.html_initial_name] = _stored(field)
        form.add_error(field.name, f"Someone else has just changed this to {_in_words(field)}.")
    raise Refused("Nothing was saved, since someone got there first. Save again to replace their change with yours.")


def is_changed(request: HttpRequest, name: str, stored: str) -> bool:
    """The same for a hand-written form of one field, which sends what it showed as `initial-NAME`."""
    typed, shown = request.POST.get(name, ""), request.POST.get(f"initial-{name}")
    if typed != shown and shown is not None and stored not in (shown, typed):
        raise Refused(f"Nothing was saved: someone else has just changed the {name} to “{stored}”.")
    return typed != shown


def _is_overtaken(field: BoundField) -> bool:
    shown = field.form.data.get(field.html_initial_name)
    return shown is not None and _differs(field, shown) and _differs(field, field.data)


def _differs(field: BoundField, sent: Any) -> bool:
    try:
        return field.field.to_python(sent) != field.field.to_python(_stored(field))
    except ValidationError:  # a choice that has since been deleted
        return True


def _stored(field: BoundField) -> str:
    value = field.field.prepare_value(field.initial)
    return "" if value is None else str(value)


def _in_words(field: BoundField) -> str:
    stored = _stored(field)
    if isinstance(field.initial, bool):
        return "yes" if field.initial else "no"
    if isinstance(field.field, ChoiceField):
        choices: Any = field.field.choices
        stored = next((str(label) for value, label in choices if str(value) == stored), stored)
    elif isinstance(field.initial, float):
        stored = stored.removesuffix(".0")
    return f"“{stored}”" if stored else "blank"
