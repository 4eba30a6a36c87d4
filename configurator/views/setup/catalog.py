"""The catalog's page, and adding, renaming and deleting catalogs."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Catalog, Product, Store
from configurator.services import access
from configurator.services.setup import catalogs, products
from configurator.views.common import Request, page_of, store_page
from configurator.views.setup.common import chosen_catalog, search_text


@store_page("catalog")
def show(request: Request, store: Store) -> HttpResponse:
    catalog = chosen_catalog(request, store)
    found = products.search(Product.objects.filter(catalog=catalog), search_text(request))
    if category := request.GET.get("category", ""):
        found = found.filter(category=category)
    if concern := products.CONCERNS.get(request.GET.get("show", "")):
        found = found.filter(concern.condition)
    # Only keys are sorted and skipped: dragging whole rows through that is what makes a late page slow.
    page = page_of(request, products.ordered(found, request.GET.get("sort", "")).values_list("pk", flat=True))
    rows = products.with_margins(Product.objects.defer("variants")).in_bulk(list(page))
    shown = [rows[pk] for pk in page if pk in rows]
    context: dict[str, Any] = {"store": store, "catalog": catalog, "page": page, "products": shown}
    if request.htmx.target == "results":
        return render(request, "setup/parts/product_table.html", context)
    if catalog:
        summary = catalogs.summary(catalog)
        concerns = [(name, products.CONCERNS[name].label, count) for name, count in summary.concerns.items()]
        context |= {"summary": summary, "concerns": concerns}
    return render(request, "setup/catalog.html", context | {"catalogs": store.catalogs.all()})


@store_page("store-settings")
@require_POST
def new(request: Request, store: Store) -> HttpResponse:
    catalog = catalogs.create(store, request.user, request.POST.get("name", ""))
    messages.success(request, f"Created the catalog {catalog}.")
    return redirect("store-settings", store.pk)


@store_page("store-settings")
@require_POST
def rename(request: Request, store: Store, catalog_id: int) -> HttpResponse:
    catalogs.update(access.fetch(store, Catalog, catalog_id), request.user, name=request.POST.get("name", ""))
    messages.success(request, "Renamed the catalog.")
    return redirect("store-settings", store.pk)


@store_page("store-settings")
@require_POST
def delete(request: Request, store: Store, catalog_id: int) -> HttpResponse:
    catalog = access.fetch(store, Catalog, catalog_id)
    catalogs.delete(catalog, request.user)
    messages.success(request, f"Deleted the catalog {catalog}.")
    return redirect("store-settings", store.pk)
