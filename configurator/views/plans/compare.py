"""Two plans side by side."""

from django.http import HttpResponse
from django.shortcuts import render

from configurator.models import Status, Store
from configurator.services.errors import Refused
from configurator.services.reports import comparisons, plans
from configurator.services.reports.figures import COMPARED_WITH
from configurator.views.common import Request, page_of, store_page
from configurator.views.plans.common import find_run, metric_rows
from solvers.analysis import uplift

_MOST_ON_OFFER = 100


@store_page("runs")
def side_by_side(request: Request, store: Store) -> HttpResponse:
    """?plan= twice, or once to compare that plan with the default choice."""
    chosen = request.GET.getlist("plan")
    if len(chosen) not in (1, 2):
        raise Refused("Tick two plans to compare.")
    *earlier, second = (find_run(store, run_id) for run_id in chosen)
    first = earlier[0] if earlier else comparisons.default_comparison(second)
    if first is None:
        raise Refused("There is no other finished plan to compare this one with yet.")
    found = comparisons.compare(first, second)
    at_store_weight = [figures.as_assumed for figures in (found.first, found.second)]
    latest = plans.listed(store).filter(status=Status.FINISHED).defer("trace", "report")[:_MOST_ON_OFFER]
    context = {
        "store": store,
        "first": first,
        "second": second,
        "found": found,
        "sides": [(first, found.first), (second, found.second)],
        "on_offer": sorted({first, second, *latest}, key=lambda run: -run.pk),
        "baselines": COMPARED_WITH,
        "most_cells": max(figures.shoppers * figures.slots for figures in (found.first, found.second)),
        "lead": uplift(at_store_weight[1], at_store_weight[0]) if found.first.measure == found.second.measure else None,
        "weights_differ": plans.weights_differ(store, [first, second]),
        "measures": metric_rows(found.first, found.second),
        "page": page_of(request, found.changed_cells, 15),
    }
    return render(request, "plans/compare.html", context)
