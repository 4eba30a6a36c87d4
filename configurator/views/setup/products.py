"""One product."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.http import require_POST

from configurator.models import Product, Role, Store
from configurator.services import access
from configurator.services.errors import Refused
from configurator.services.setup import pictures, products, stores
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.setup.common import DayInput, PlainNumberInput, cell, chosen_catalog, posted, require_as_shown

_IN_PLACE = ("price", "cost", "stock")


class ProductForm(forms.ModelForm):
    field_order = ["code", "name", "category", "family", "brand", "price", "cost", "sale_price", "sale_from", "sale_to"]

    class Meta:
        model = Product
        fields = products.FIELDS
        widgets = {
            **dict.fromkeys(["name", "category", "family", "brand", "image", "url"], forms.TextInput),
            **dict.fromkeys(["sale_from", "sale_to"], DayInput),
            "stock": PlainNumberInput,
        }
        labels = {"image": "Image address", "url": "Address in your shop"}
        help_texts = {
            "code": "Its SKU, or whatever your files call it by.",
            "value": "What a sale is worth to you. Blank means price less cost.",
            "stock": "Blank if you do not track it. At 0 it is never shown.",
            "capacity": "The most shoppers who can see it at one slot. Blank means any number.",
            "image": "Shown if it starts with https:// or data:image/.",
        }


@store_page("catalog", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    catalog, form = chosen_catalog(request, store), ProductForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            product = products.create(catalog or stores.main_catalog(store), request.user, **form.cleaned_data)
            return _to_the_catalog(request, store, product, "Added", q=product.code)
    return render(request, "setup/product.html", {"store": store, "catalog": catalog, "form": form})


@store_page("catalog")
def edit(request: Request, store: Store, product_id: int) -> HttpResponse:
    product = access.fetch(store, products.with_margins(Product.objects.select_related("catalog")), product_id)
    form = editing(ProductForm(posted(request), initial=forms.model_to_dict(product, products.FIELDS)))
    if form.is_valid():
        with refusals_on(form):
            products.update(product, request.user, **changes_in(form))
            messages.success(request, "Saved the product.")
            return redirect("product", store.pk, product.pk)
    context = {"store": store, "catalog": product.catalog, "product": product, "form": form}
    return render(
        request, "setup/product.html", context | {"rules": product.rules.count(), "picture": pictures.key_of(product)}
    )


@store_page("catalog")
@require_POST
@cell
def save_cell(request: Request, store: Store, product_id: int, number: float | None) -> str:
    product, field = access.fetch(store, Product, product_id), request.POST.get("field", "")
    if field not in _IN_PLACE:
        raise Refused(f"Only {', '.join(_IN_PLACE)} are edited in place.")
    require_as_shown(request, getattr(product, field))
    products.update(product, request.user, **{field: number})
    saved = products.with_margins(Product.objects.all()).get(pk=product.pk)
    return render_to_string("setup/parts/product_row.html", {"store": store, "product": saved}, request)


@store_page("catalog")
@require_POST
def delete(request: Request, store: Store, product_id: int) -> HttpResponse:
    product = access.fetch(store, Product, product_id)
    products.delete(product, request.user)
    return _to_the_catalog(request, store, product, "Deleted")


def _to_the_catalog(request: Request, store: Store, product: Product, done: str, **query: str) -> HttpResponse:
    messages.success(request, f"{done} {product}.")
    return redirect(reverse("catalog", args=[store.pk], query={"catalog": product.catalog_id, **query}))
