"""The catalog's page, and adding, renaming and deleting catalogs."""

from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from configurator.models import Catalog, Product, Store
from configurator.services import access
from configurator.services.errors import Refused
from configurator.services.setup import catalogs, groupings, products, rules
from configurator.views.common import Request, page_of, store_page
from configurator.views.editing import is_changed
from configurator.views.setup.common import chosen_catalog, search_text
from configurator.wording import counted


@store_page("catalog")
def show(request: Request, store: Store) -> HttpResponse:
    catalog = chosen_catalog(request, store)
    found = _matching(request, catalog)
    # Only keys are sorted and skipped: dragging whole rows through that is what makes a late page slow.
    page = page_of(request, products.ordered(found, request.GET.get("sort", "")).values_list("pk", flat=True))
    rows = products.with_margins(Product.objects.defer("variants")).in_bulk(list(page))
    shown = [rows[pk] for pk in page if pk in rows]
    context: dict[str, Any] = {"store": store, "catalog": catalog, "page": page, "products": shown}
    context["settable"] = products.SET_TOGETHER
    if request.htmx.target == "results":
        return render(request, "setup/parts/product_table.html", context)
    if catalog:
        summary = catalogs.summary(catalog)
        concerns = [(name, products.CONCERNS[name].label, count) for name, count in summary.concerns.items()]
        context |= {"summary": summary, "concerns": concerns, "sold_out_pins": rules.sold_out_pins(catalog.rules.all())}
        context["suggested"] = groupings.suggested_counts(catalog)
    return render(request, "setup/catalog.html", context | {"catalogs": store.catalogs.all()})


@store_page("catalog")
@require_POST
def change_many(request: Request, store: Store) -> HttpResponse:
    """The ticked products, or with `everything` all that the address's filters match."""
    chosen = _matching(request, chosen_catalog(request, store))
    if not request.POST.get("everything"):
        ticked = [key for key in request.POST.getlist("products") if key.isascii() and key.isdigit() and len(key) < 18]
        chosen = chosen.filter(pk__in=ticked)
    if not chosen.exists():
        raise Refused("Tick the products first.")
    if request.POST.get("delete"):
        messages.success(request, f"Deleted {counted(products.delete_many(chosen, request.user), 'product')}.")
    else:
        field, value = request.POST.get("field", ""), request.POST.get("value", "")
        if field not in products.SET_TOGETHER:
            raise Refused(f"Choose one of {', '.join(products.SET_TOGETHER)}.")
        count = products.update_many(chosen, request.user, **{field: value})
        messages.success(
            request, f"{'Set' if value.strip() else 'Cleared'} the {field} of {counted(count, 'product')}."
        )
    return redirect(reverse("catalog", args=[store.pk], query=request.GET))


@store_page("store-settings")
@require_POST
def new(request: Request, store: Store) -> HttpResponse:
    catalog = catalogs.create(store, request.user, request.POST.get("name", ""))
    messages.success(request, f"Created the catalog {catalog}.")
    return redirect("store-settings", store.pk)


@store_page("store-settings")
@require_POST
def rename(request: Request, store: Store, catalog_id: int) -> HttpResponse:
    catalog = access.fetch(store, Catalog, catalog_id)
    if is_changed(request, "name", catalog.name):
        catalogs.update(catalog, request.user, name=request.POST.get("name", ""))
        messages.success(request, "Renamed the catalog.")
    return redirect("store-settings", store.pk)


@store_page("store-settings")
@require_POST
def delete(request: Request, store: Store, catalog_id: int) -> HttpResponse:
    catalog = access.fetch(store, Catalog, catalog_id)
    catalogs.delete(catalog, request.user)
    messages.success(request, f"Deleted the catalog {catalog}.")
    return redirect("store-settings", store.pk)


def _matching(request: Request, catalog: Catalog | None) -> QuerySet[Product]:
    found = products.search(Product.objects.filter(catalog=catalog), search_text(request))
    if category := request.GET.get("category", ""):
        found = found.filter(products.within(category))
    found = found.filter(**{name: request.GET[name] for name in ("family", "brand") if request.GET.get(name)})
    if concern := products.CONCERNS.get(request.GET.get("show", "")):
        found = found.filter(concern.condition)
    return found
