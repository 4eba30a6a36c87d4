"""Form fields that choose by search, since a list of 100,000 options would be no use, and the searches behind them."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import JsonResponse
from django.urls import reverse

from configurator.models import Product, ShoppingGroup, Store
from configurator.services import edits
from configurator.services.setup import groupings, products, shoppers
from configurator.views.common import Request, store_page
from configurator.views.setup.common import chosen_catalog, named_in, search_text
from configurator.wording import counted

_MOST_FOUND = 12


class Picker(forms.TextInput):
    """Brought to life by static/js/setup-picker.js."""

    template_name = "setup/parts/picker.html"
    label_of: Callable[[Any], str] = str
    source = ""

    def search(self, route: str, store: Store, **query: int) -> None:
        self.source = reverse(route, args=[store.pk], query=query)

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        label = self.label_of(value) if value else ""
        return super().get_context(name, value if label else "", attrs) | {"label": label, "source": self.source}


class PickerField(forms.ModelChoiceField):
    def __init__(self, placeholder: str, **options: Any) -> None:
        super().__init__(None, widget=Picker({"placeholder": placeholder}), **options)

    def offer(self, choices: QuerySet[Any], route: str, store: Store, **query: int) -> None:
        self.queryset = choices
        self.widget.search(route, store, **query)
        self.widget.label_of = self._label_of

    def _label_of(self, value: Any) -> str:
        try:
            return str(self.to_python(value))
        except ValidationError:
            return ""


@store_page("catalog")
def find_products(request: Request, store: Store) -> JsonResponse:
    stocked = Product.objects.filter(catalog=chosen_catalog(request, store)).only("code", "name", "category")
    found = _exact_first(products.search(stocked, search_text(request)), search_text(request))
    return _options((each.pk, str(each), " · ".join(filter(None, [each.code, each.category]))) for each in found)


@store_page("catalog")
def find_categories(request: Request, store: Store) -> JsonResponse:
    return _groupings(request, store, "category")


@store_page("catalog")
def find_brands(request: Request, store: Store) -> JsonResponse:
    return _groupings(request, store, "brand")


@store_page("shoppers")
def find_shoppers(request: Request, store: Store) -> JsonResponse:
    among = (named_in(request.GET, store, "group", ShoppingGroup) or store).shoppers.all()
    found = _exact_first(shoppers.search(among, search_text(request)), search_text(request))
    return _options((each.pk, str(each), each.code if each.name else "") for each in found)


@store_page("groups")
def find_groups(request: Request, store: Store) -> JsonResponse:
    found = store.groups.filter(edits.matching(search_text(request), "name"), catalog=chosen_catalog(request, store))
    return _options((each.pk, each.name, "") for each in found[:_MOST_FOUND])


def _groupings(request: Request, store: Store, by: str) -> JsonResponse:
    catalog = chosen_catalog(request, store)
    found = groupings.largest(catalog, by, search_text(request), _MOST_FOUND) if catalog else []
    return _options((name, name, counted(size, "product")) for name, size in found)


def _exact_first(found: QuerySet[Any], words: str) -> list[Any]:
    """The code “12” would otherwise be lost among all that contain it."""
    return list(dict.fromkeys([*found.filter(code=words), *found[:_MOST_FOUND]]))[:_MOST_FOUND]


def _options(found: Iterable[tuple[int | str, str, str]]) -> JsonResponse:
    return JsonResponse({"options": [{"value": value, "label": label, "note": note} for value, label, note in found]})
