"""Form fields that choose by search, since a list of 100,000 options would be no use, and the searches behind them."""

from collections.abc import Callable, Iterable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import JsonResponse
from django.urls import reverse

from configurator.models import Catalog, Product, ShoppingGroup, Store
from configurator.models.lookups import folded
from configurator.services import edits
from configurator.services.setup import groupings, products, shoppers
from configurator.views.common import Request, store_page
from configurator.views.setup.common import chosen_catalog, named_in, search_text
from configurator.wording import counted

_MOST_FOUND = 12


class Typed(str):
    """Text left in a picker with no option chosen. It must name something, since a blank can mean “everyone”."""


class Picker(forms.TextInput):
    """Brought to life by static/js/setup-picker.js."""

    template_name = "setup/parts/picker.html"
    label_of: Callable[[Any], str] = str
    source = ""

    def search(self, route: str, store: Store, **query: int) -> None:
        self.source = reverse(route, args=[store.pk], query=query)

    def value_from_datadict(self, data: Any, files: Any, name: str) -> str:
        return data.get(name) or Typed(data.get(f"{name}-typed", "").replace("\0", "").strip())

    def get_context(self, name: str, value: Any, attrs: dict[str, Any] | None) -> dict[str, Any]:
        label = value if isinstance(value, Typed) else self.label_of(value) if value else ""
        chosen = value if label and not isinstance(value, Typed) else ""
        return super().get_context(name, chosen, attrs) | {"label": label, "source": self.source}


class PickerField(forms.ModelChoiceField):
    def __init__(self, placeholder: str, **options: Any) -> None:
        super().__init__(None, widget=Picker({"placeholder": placeholder}), **options)

    def offer(self, choices: QuerySet[Any], route: str, store: Store, **query: int) -> None:
        self.queryset = choices
        self.widget.search(route, store, **query)
        self.widget.label_of = self._label_of

    def to_python(self, value: Any) -> Any:
        if value and isinstance(value, Typed) and self.queryset is not None:
            return _the_one(_named(self.queryset, value), value)
        return super().to_python(value)

    def _label_of(self, value: Any) -> str:
        try:
            return str(self.to_python(value))
        except ValidationError:
            return ""


class GroupingField(forms.CharField):
    """A category or a brand."""

    def __init__(self, placeholder: str) -> None:
        super().__init__(required=False, widget=Picker({"placeholder": placeholder}))

    def offer(self, catalog: Catalog, by: str, route: str) -> None:
        self._names = lambda words: [name for name, _ in groupings.largest(catalog, by, words)]
        self.widget.search(route, catalog.store, catalog=catalog.pk)

    def to_python(self, value: Any) -> Any:
        if value and isinstance(value, Typed):
            alike = [name for name in self._names(value) if folded(name) == folded(value)]
            return str(value) if value in alike else _the_one(alike, value)
        return super().to_python(value)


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
    group = named_in(request.GET, store, "group", ShoppingGroup)
    among = (group or store).shoppers.all()
    found = _exact_first(shoppers.search(among, search_text(request)), search_text(request))
    sketches = shoppers.sketches(found, group.catalog if group else store.catalogs.first())
    return _options((each.pk, str(each), sketches[each.pk]) for each in found)


@store_page("groups")
def find_groups(request: Request, store: Store) -> JsonResponse:
    found = store.groups.filter(edits.matching(search_text(request), "name"), catalog=chosen_catalog(request, store))
    return _options((each.pk, each.name, "") for each in _exact_first(found, search_text(request)))


def _groupings(request: Request, store: Store, by: str) -> JsonResponse:
    catalog = chosen_catalog(request, store)
    found = groupings.largest(catalog, by, search_text(request), _MOST_FOUND) if catalog else []
    return _options((name, name, counted(size, "product")) for name, size in found)


def _exact_first(found: QuerySet[Any], words: str) -> list[Any]:
    """The code “12” would otherwise be lost among all that contain it."""
    return list(dict.fromkeys([*_named(found, words), *found[:_MOST_FOUND]]))[:_MOST_FOUND]


def _named(among: QuerySet[Any], text: str) -> list[Any]:
    """The closest kind of match that there is: by code before by name, and as typed before in another case."""
    fields = [name for name in ("code", "name") if text and hasattr(among.model, name)]
    matches = (
        list(among.filter(**{f"{name}__{how}": text})[:_MOST_FOUND]) for how in ("exact", "iexact") for name in fields
    )
    return next(filter(None, matches), [])


def _the_one(matches: list[Any], text: str) -> Any:
    if len(matches) != 1:
        raise ValidationError(
            f"{'Several are' if matches else 'Nothing is'} called “{text}”. Choose one from the list."
        )
    return matches[0]


def _options(found: Iterable[tuple[int | str, str, str]]) -> JsonResponse:
    return JsonResponse({"options": [{"value": value, "label": label, "note": note} for value, label, note in found]})
