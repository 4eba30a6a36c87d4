"""The page that imports files and exports tables."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from configurator.downloads import download
from configurator.models import Store
from configurator.services import imports
from configurator.services.data import exports
from configurator.services.data.exports import row_counts
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.data.forms import UploadForm
from configurator.views.data.labels import TABLE_LABELS
from configurator.views.data.onboarding import chosen, onboarding_context


@store_page("imports")
@require_http_methods(["GET", "HEAD", "POST"])
def index(request: Request, store: Store) -> HttpResponse:
    catalog, layout = chosen(request, store, store.catalogs.all()), chosen(request, store, store.layouts.all())
    table = request.GET.get("table", "")
    form = UploadForm(store, initial={"table": table, "catalog": catalog, "layout": layout})
    if request.method == "POST":
        form = UploadForm(store, request.POST, request.FILES)
        if form.is_valid():
            with refusals_on(form):
                file = form.cleaned_data["file"]
                imports.require_size(file.size)
                job = imports.start(store, request.user, file.chunks(), file.name, form.choices())
                return redirect("import", store.pk, job.pk)
    counts = row_counts(store, catalog, layout)
    page = page_of(request, store.imports.defer("details").select_related("created_by"), 10)
    context = {
        "form": form,
        "step": table,
        "layout": layout,
        "tables": [(name, words, counts[name]) for name, words in TABLE_LABELS.items()],
        "page": page,
        "recent": [(job, TABLE_LABELS.get(job.table)) for job in page],
    }
    return render(request, "data/files.html", context | onboarding_context(store, catalog))


@store_page("imports")
@require_safe
def export(request: Request, store: Store) -> HttpResponseBase:
    table = request.GET.get("table", "")
    catalog, layout = chosen(request, store, store.catalogs.all()), chosen(request, store, store.layouts.all())
    return download(exports.table_csv(store, table, catalog, layout), f"{table}.csv")
