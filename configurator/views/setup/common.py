"""What the set-up pages share: the chosen catalog, and cells that are edited in place."""

import math
from collections.abc import Callable
from functools import wraps
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Model
from django.http import HttpResponse, JsonResponse, QueryDict
from django.shortcuts import redirect
from django.urls import reverse

from configurator.models import Catalog, Store
from configurator.services import access
from configurator.services.errors import Refused
from configurator.tables.cells.numbers import Numbers
from configurator.tables.fields import Field
from configurator.views.common import Request, View, came_from


class DayInput(forms.DateInput):
    input_type = "date"

    def __init__(self) -> None:
        super().__init__(format="%Y-%m-%d")


class PlainNumberInput(forms.NumberInput):
    """Shows 22, not 22.0."""

    def format_value(self, value: Any) -> str | None:
        return super().format_value(int(value) if isinstance(value, float) and value.is_integer() else value)


def named_in(query: QueryDict, store: Store, name: str, model: type[Model]) -> Any:
    """The store's object whose id is the parameter `name`, or None if there is no such parameter."""
    return access.fetch(store, model, query.get(name, "")) if query.get(name) else None


def chosen_catalog(request: Request, store: Store) -> Catalog | None:
    return named_in(request.GET, store, "catalog", Catalog) or store.catalogs.first()


def search_text(request: Request) -> str:
    return request.GET.get("q", "").strip()


def posted(request: Request) -> QueryDict | None:
    """A form's data: None leaves it unbound."""
    return request.POST if request.method == "POST" else None


def back_or(request: Request, name: str, *arguments: int) -> HttpResponse:
    """Returns to the page that the user was on, with its search and its page number."""
    return redirect(came_from(request) or reverse(name, args=arguments))


class _Overtaken(Exception):
    """Its argument is the number that is stored now, as a cell would show it."""


def require_as_shown(request: Request, stored: float | None, rounding: float = 0) -> None:
    """For a `cell` view: refuses if the number is no longer the one that the user typed over."""
    if "shown" not in request.POST:
        return
    shown = forms.FloatField(required=False).clean(request.POST["shown"])
    if shown != stored and (shown is None or stored is None or not math.isclose(shown, stored, abs_tol=rounding)):
        raise _Overtaken("" if stored is None else f"{round(stored, 3) if rounding else stored:.12g}")


def cell(save: Callable[..., str]) -> View:
    """For static/js/setup-cells.js. `save` also gets the typed `number`, and returns its table row as it now is."""

    @wraps(save)
    def view(request: Request, store: Store, **arguments: Any) -> JsonResponse:
        try:
            number = _typed_number(request.POST.get("value", "").strip())
            return JsonResponse({"row": save(request, store, number=number, **arguments)})
        except ValidationError:
            return JsonResponse({"error": "Type a number, such as 1250 or 0.5."})
        except _Overtaken as stored:
            news = f"Someone else has just changed this to {str(stored) or 'blank'}. Press Enter to save yours."
            return JsonResponse({"error": news, "stored": str(stored)})
        except Refused as refusal:
            return JsonResponse({"error": str(refusal)})

    return view


def _typed_number(text: str) -> float | None:
    """Also as a file may have it, such as $1,299.00 or 12,50, where it can mean just one thing."""
    numbers = Numbers([text], Field("value", "number"), foreign=True)
    spelled = numbers.read(numbers.mark)
    if text in spelled.values and not spelled.errors and not spelled.question:
        return spelled.values[text]
    return forms.FloatField(required=False).clean(text)
