"""A catalog's categories, families or brands, to rename and merge."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from configurator.models import Catalog, Store
from configurator.services.setup import groupings
from configurator.views.common import Request, page_of, store_page
from configurator.views.setup.common import back_or, chosen_catalog, search_text
from configurator.wording import counted


@store_page("catalog")
def index(request: Request, store: Store) -> HttpResponse:
    catalog, by = _chosen(request, store)
    page = page_of(request, groupings.listed(catalog, by, search_text(request)), 40)
    context = {
        "store": store,
        "catalog": catalog,
        "by": by,
        "plural": groupings.PLURALS[by],
        "page": page,
        "rows": [(*row, groupings.examples(catalog, by, row[0])) for row in page],
        "names": groupings.largest(catalog, by),
        "suggested": groupings.suggested_counts(catalog).get(f"in_a_{by}"),
    }
    return render(request, "setup/groupings.html", context)


@store_page("catalog")
@require_POST
def rename(request: Request, store: Store) -> HttpResponse:
    (catalog, by), new_name = _chosen(request, store), request.POST.get("new_name", "").strip()
    count = groupings.rename(catalog, request.user, by, request.POST.get("name", ""), new_name)
    outcome = f"the {by} {new_name}" if new_name else f"no {by}"
    messages.success(request, f"{counted(count, 'product')} now {'has' if count == 1 else 'have'} {outcome}.")
    return back_or(request, "groupings", store.pk)


@store_page("catalog")
@require_POST
def accept(request: Request, store: Store) -> HttpResponse:
    catalog, by = _chosen(request, store)
    groupings.accept_suggestions(catalog, request.user, by)
    messages.success(request, f"Accepted the suggested {groupings.PLURALS[by]}.")
    return back_or(request, "groupings", store.pk)


def _chosen(request: Request, store: Store) -> tuple[Catalog, str]:
    catalog, by = chosen_catalog(request, store), request.GET.get("by", "category")
    if catalog is None or by not in groupings.PLURALS:
        raise Http404("There is no such list.")
    return catalog, by
