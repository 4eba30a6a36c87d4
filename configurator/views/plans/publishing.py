"""Publishing a plan, the history of that, and rolling back."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Publication, Store
from configurator.services import access
from configurator.services.planning import publishing
from configurator.services.reports.figures import figures
from configurator.views.common import Request, page_of, store_page
from configurator.views.plans.common import find_run
from configurator.views.plans.listing import PlaceFilter


@require_POST
@store_page("runs")
def publish(request: Request, store: Store, run_id: int) -> HttpResponse:
    run = find_run(store, run_id)
    publishing.publish(run, request.user)
    messages.success(request, f"{run.group_name} now sees this plan in {run.layout_name}.")
    return redirect("run", store.pk, run.pk)


@store_page("runs")
def history(request: Request, store: Store) -> HttpResponse:
    form = PlaceFilter(store, request.GET)
    publications = access.owned(store, Publication).filter(**form.place())
    page = page_of(request, publications.select_related("group", "layout", "published_by", "run__store"), 25)
    rows = [(publication, figures(publication.run)) for publication in page]
    return render(request, "plans/publications.html", {"store": store, "form": form, "page": page, "rows": rows})


@require_POST
@store_page("runs")
def roll_back(request: Request, store: Store, publication_id: int) -> HttpResponse:
    publication = access.fetch(store, Publication, publication_id)
    previous = publishing.roll_back(publication, request.user)
    now_shown = f"plan {previous.run_id} again" if previous else "no plan"
    messages.success(request, f"Rolled back: {publication.group} sees {now_shown} in {publication.layout}.")
    return redirect("publications", store.pk)
