"""Shoppers: the list, their preferences, and their details."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from configurator.models import Catalog, GroupMember, Product, Role, Shopper, Store
from configurator.services import access, erasure
from configurator.services.setup import preferences, shoppers
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.setup.common import (
    back_or,
    cell,
    chosen_catalog,
    named_in,
    posted,
    require_as_shown,
    search_text,
)
from configurator.views.setup.pickers import PickerField

_MOST_GROUPS_SHOWN = 12


class ShopperForm(forms.ModelForm):
    class Meta:
        model = Shopper
        fields = ["name", "code"]
        widgets = {"name": forms.TextInput}
        help_texts = {"code": "The customer number or e-mail address that your order files use."}


class PreferenceForm(forms.Form):
    product = PickerField("Search the catalog")
    preference = forms.FloatField(
        label="Taste", min_value=0, max_value=1, initial=1, help_text="From 0, no interest, to 1, loves it."
    )

    def __init__(self, catalog: Catalog, store: Store, *arguments: Any) -> None:
        super().__init__(*arguments)
        product: Any = self.fields["product"]
        product.offer(catalog.products.all(), "find-products", store, catalog=catalog.pk)


@store_page("shoppers")
def index(request: Request, store: Store) -> HttpResponse:
    catalog = chosen_catalog(request, store)
    page = page_of(request, shoppers.search(store.shoppers.all(), search_text(request)))
    favourites = preferences.favourites(list(page), catalog) if catalog else {}
    places = GroupMember.objects.filter(shopper__in=list(page)).order_by().values_list("shopper")
    groups = dict(places.annotate(count=Count("pk")))
    rows = [(shopper, groups.get(shopper.pk, 0), favourites.get(shopper.pk)) for shopper in page]
    context = {"store": store, "page": page, "rows": rows, "catalog": catalog, "catalogs": store.catalogs.all()}
    return render(request, "setup/shoppers.html", context)


@store_page("shoppers", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    form = ShopperForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect("shopper", store.pk, shoppers.create(store, request.user, **form.cleaned_data).pk)
    return render(request, "setup/shopper_new.html", {"store": store, "form": form})


@store_page("shoppers")
def show(request: Request, store: Store, shopper_id: int) -> HttpResponse:
    shopper = access.fetch(store, Shopper, shopper_id)
    catalog = (
        named_in(request.GET, store, "catalog", Catalog)
        or store.catalogs.filter(preferences__shopper=shopper).first()
        or store.catalogs.first()
    )
    context = {
        "store": store,
        "shopper": shopper,
        "tab": "preferences",
        "catalog": catalog,
        "catalogs": store.catalogs.all(),
    }
    if catalog:
        form = PreferenceForm(catalog, store, posted(request))
        if form.is_valid():
            preferences.give(shopper, user=request.user, **form.cleaned_data)
            messages.success(request, f"Saved their taste for {form.cleaned_data['product']}.")
            return redirect(request.get_full_path())
        listed = preferences.of(shopper, catalog)
        page = page_of(request, listed, 20)
        context |= {"form": form, "page": page, "preferences": preferences.with_products(list(page))}
        context["only_popular"] = any(each.source == "popular" for each in listed)
    context["groups"] = store.groups.filter(members__shopper=shopper)[:_MOST_GROUPS_SHOWN]
    return render(request, "setup/shopper_preferences.html", context)


@store_page("shoppers")
@require_POST
@cell
def save_preference(request: Request, store: Store, shopper_id: int, product_id: int, number: float | None) -> str:
    shopper, product = access.fetch(store, Shopper, shopper_id), access.fetch(store, Product, product_id)

    def in_force() -> Any:
        return next((each for each in preferences.of(shopper, product.catalog) if each.product_id == product.pk), None)

    if (before := in_force()) and before.source == "given":
        require_as_shown(request, before.preference, rounding=0.0051)
    preferences.give(shopper, product, request.user, number)
    context = {"store": store, "shopper": shopper, "product": product, "preference": in_force()}
    return render_to_string("setup/parts/preference_row.html", context, request)


@store_page("shoppers")
@require_POST
def reset_preference(request: Request, store: Store, shopper_id: int, product_id: int) -> HttpResponse:
    shopper, product = access.fetch(store, Shopper, shopper_id), access.fetch(store, Product, product_id)
    preferences.give(shopper, product, request.user, None)
    messages.success(request, f"Took back your value for {product}.")
    return back_or(request, "shopper", store.pk, shopper.pk)


@store_page("shoppers")
def edit(request: Request, store: Store, shopper_id: int) -> HttpResponse:
    shopper = access.fetch(store, Shopper, shopper_id)
    form = editing(ShopperForm(posted(request), initial=forms.model_to_dict(shopper)))
    if form.is_valid():
        with refusals_on(form):
            shoppers.update(shopper, request.user, **changes_in(form))
            messages.success(request, "Saved the shopper.")
            return redirect("shopper-details", store.pk, shopper.pk)
    context = {"store": store, "shopper": shopper, "tab": "details", "form": form}
    return render(request, "setup/shopper_details.html", context)


@store_page("shoppers")
@require_POST
def erase(request: Request, store: Store, shopper_id: int) -> HttpResponse:
    erasure.erase(access.fetch(store, Shopper, shopper_id), request.user)
    messages.success(request, "Erased the shopper, from past plans too.")
    return redirect("shoppers", store.pk)
