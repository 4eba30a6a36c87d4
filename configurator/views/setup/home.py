"""A store's home page."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Rule, Run, Store
from configurator.models.jobs import ACTIVE
from configurator.services import edits, overview
from configurator.services.planning import batches, house_plan, publishing, runs
from configurator.services.setup import rules, stores
from configurator.views.common import Request, page_of, store_page
from configurator.views.setup.common import back_or, named_in, search_text

_MOST_SHOWN_RUNNING = 5


@store_page("store-home")
def show(request: Request, store: Store) -> HttpResponse:
    plans = overview.standing_plans(store)
    shown = {
        "": store.groups.all(),
        "out-of-date": store.groups.filter(pk__in=plans.filter(out_of_date=True).values("group")),
        "unpublished": store.groups.exclude(pk__in=publishing.current(store).values("group")),
    }
    groups = shown.get(request.GET.get("show", ""), shown[""]).filter(edits.matching(search_text(request), "name"))
    page = page_of(request, overview.sized(groups).order_by("name"), 25)
    steps, group_count = overview.first_steps(store), shown[""].count()
    context = {
        "store": store,
        "conversion": f"{store.conversion * 100:.4g}",
        "steps": steps,
        "next_step": next((step for step, done in steps.items() if not done), None),
        "page": page,
        "standings": overview.standings(store, list(page)),
        "totals": overview.totals(store, overview.published_plans(store)),
        "weak_tastes": overview.weak_tastes(store),
        "group_count": group_count,
        "published": group_count - shown["unpublished"].count(),
        "out_of_date": plans.filter(out_of_date=True).count(),
        "to_plan_again": overview.to_plan_again(store).count(),
        "sold_out_pins": rules.sold_out_pins(Rule.objects.filter(catalog__store=store)),
    }
    return render(request, "setup/home.html", context | _under_way(store))


@store_page("store-home")
@require_POST
def plan_again(request: Request, store: Store) -> HttpResponse:
    """One plan if the form names it, else all that are out of date."""
    if run := named_in(request.POST, store, "run", Run):
        runs.again(run, request.user)
        messages.success(request, f"Planning {run.group_name} again.")
    else:
        batches.start_again(store, request.user, overview.to_plan_again(store).select_related("group", "layout"))
        messages.success(request, "Planning them again. What is published stays until you publish the new plans.")
    return back_or(request, "store-home", store.pk)


@store_page("store-home")
@require_POST
def plan_house_shelf(request: Request, store: Store) -> HttpResponse:
    return redirect("run", store.pk, house_plan.start(stores.main_catalog(store), request.user, runs.RunOptions()).pk)


def _under_way(store: Store) -> dict[str, Any]:
    active = store.runs.filter(status__in=ACTIVE)
    busy = batches.with_counts(store.batches.filter(pk__in=active.values("batch")))[:_MOST_SHOWN_RUNNING]
    running, data = active.count(), overview.data_under_way(store)
    return data | {
        "is_busy": running or any(data.values()),
        "running": running,
        "runs": active.filter(batch=None).defer("trace")[:_MOST_SHOWN_RUNNING],
        "batches": [(batch, batches.progress(batch)) for batch in busy],
    }
