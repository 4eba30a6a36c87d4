"""What the pages of one plan share: finding it, and the heading and tabs around it."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from configurator.models import Run, Store
from configurator.services import access
from configurator.services.planning import publishing
from configurator.services.reports import plans
from configurator.services.reports.plans import OpenPlan
from configurator.views.common import Request

_TABS = {
    "run": "Overview",
    "run-shopper": "One shopper's store",
    "run-subgroups": "Subgroups",
    "run-profit": "Where it earns",
    "run-measures": "Measures",
    "run-what-if": "What if",
}


def find_run(store: Store, run_id: int | str) -> Run:
    return access.fetch(store, plans.listed(store), run_id)


def find_plan(store: Store, run_id: int) -> OpenPlan:
    return plans.open_plan(find_run(store, run_id))


def render_plan(request: Request, opened: OpenPlan, template: str, context: dict[str, Any]) -> HttpResponse:
    run = opened.run
    published = publishing.current(run.store).filter(group=run.group_id, layout=run.layout_id)
    shared = {
        "store": run.store,
        "run": run,
        "figures": opened.figures,
        "currency": opened.figures.currency,
        "publication": published.select_related("published_by").first(),
        "can_steer": request.membership.can_edit and run.group_id and run.layout_id,
        "tabs": _TABS,
    }
    return render(request, f"plans/{template}.html", shared | context)
