"""Many plans at once."""

from contextlib import suppress
from dataclasses import asdict

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.downloads import download
from configurator.models import Batch, Role, Status, Store
from configurator.services import access
from configurator.services.errors import Refused
from configurator.services.planning import batches, costs, publishing
from configurator.services.reports import batch_results, checks, plans
from configurator.services.reports.figures import figures
from configurator.tables.writing import csv_bytes
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.plans import what_if
from configurator.views.plans.forms import BatchForm
from configurator.wording import counted


@store_page("batches")
def index(request: Request, store: Store) -> HttpResponse:
    page = page_of(request, batches.with_counts(store.batches.select_related("created_by")), 25)
    rows = [(batch, batches.progress(batch)) for batch in page]
    context = {"store": store, "page": page, "rows": rows, "is_active": any(state.is_active for _, state in rows)}
    return render(request, "plans/batches.html", context)


@store_page("batches", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    form = BatchForm(store, request.POST if request.method == "POST" else None)
    if form.is_valid():
        chosen = form.cleaned_data
        with refusals_on(form):
            batch = batches.start(
                store,
                request.user,
                name=chosen["name"],
                groups=list(chosen["groups"]),
                layouts=list(chosen["layouts"]),
                settings=form.settings_grid(),
                methods=chosen["methods"],
                options=form.search_options(publish=chosen["publish"]),
            )
            return redirect("batch", store.pk, batch.pk)
    return render(request, "plans/batch_new.html", {"store": store, "form": form})


@store_page("batches")
def show(request: Request, store: Store, batch_id: int) -> HttpResponse:
    """While the batch is under way, the page asks again for its changing part."""
    batch = access.fetch(store, batches.with_counts(Batch.objects.select_related("store", "created_by")), batch_id)
    progress = batches.progress(batch)
    context = {"store": store, "batch": batch, "progress": progress}
    if batch.swept_setting == costs.SWEPT:
        answer = {"costs": costs.results(batch), "question": "What does each rule and limit cost?"}
        return render(request, "plans/costs.html", context | answer)
    if batch.kind == Batch.Kind.SWEEP:
        return render(request, "plans/what_if_results.html", context | what_if.answer(batch))
    runs = plans.listed(store).filter(batch=batch).defer("trace").order_by("pk")
    if (status := request.GET.get("status")) in Status.values:
        runs = runs.filter(status=status)
    page = page_of(request, runs, 50)
    results = {
        "page": page,
        "rows": [(run, figures(run)) for run in page],
        "counts": asdict(progress),
        "can_publish": not progress.is_active and publishing.can_publish_batch(batch),
        "weights_differ": plans.weights_differ(store, page),
    }
    if results["can_publish"]:
        with suppress(Refused):  # too many to publish at once, which the button will say
            results["findings"] = checks.before_publishing_all(publishing.publishable(batch))
    return render(request, "plans/batch.html", context | results)


@store_page("batches")
def results_csv(request: Request, store: Store, batch_id: int) -> HttpResponseBase:
    rows = batch_results.rows(access.fetch(store, Batch, batch_id))
    return download(csv_bytes(batch_results.COLUMNS, rows), f"batch-{batch_id}.csv")


@require_POST
@store_page("batches")
def cancel(request: Request, store: Store, batch_id: int) -> HttpResponse:
    batches.cancel(access.fetch(store, Batch, batch_id), request.user)
    messages.success(request, "Cancelled. The plans that were already finished are kept.")
    return redirect("batch", store.pk, batch_id)


@require_POST
@store_page("batches")
def retry(request: Request, store: Store, batch_id: int) -> HttpResponse:
    count = batches.retry_failed(access.fetch(store, Batch, batch_id), request.user)
    messages.success(request, f"Trying {counted(count, 'plan')} again, on today's data.")
    return redirect("batch", store.pk, batch_id)


@require_POST
@store_page("batches")
def publish(request: Request, store: Store, batch_id: int) -> HttpResponse:
    count = publishing.publish_batch(access.fetch(store, Batch, batch_id), request.user)
    messages.success(request, f"Published {counted(count, 'plan')}.")
    return redirect("batch", store.pk, batch_id)


@require_POST
@store_page("batches")
def delete(request: Request, store: Store, batch_id: int) -> HttpResponse:
    batches.delete(access.fetch(store, Batch, batch_id), request.user)
    messages.success(request, "The batch was deleted.")
    return redirect("batches", store.pk)
