"""Asking a what-if of a plan, and the curve that answers it."""

from operator import attrgetter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.views.decorators.http import require_POST

from configurator.charts.curves import sweep_curve
from configurator.models import Batch, Rule, Run, Store
from configurator.services.planning import batches, costs, what_if
from configurator.services.reports import plans
from configurator.services.reports.setting_words import LABELS, in_words
from configurator.views.common import Request, store_page
from configurator.views.plans.common import find_plan, find_run, render_plan
from configurator.views.setup.common import named_in

_MOST_RULES_LISTED = 100


@store_page("runs")
def questions(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    run = opened.run
    if request.method == "POST":
        return redirect("batch", store.pk, what_if.start(run, request.user, request.POST.get("setting", "")).pk)
    alike = Run.objects.filter(group=run.group_id, layout=run.layout_id).values("batch")
    sweeps = store.batches.filter(kind=Batch.Kind.SWEEP, pk__in=alike).select_related("created_by")
    earlier = batches.with_counts(sweeps)[:10]
    context = {
        "questions": [
            (setting, what_if.QUESTIONS[setting], run.settings.get(setting), values)
            for setting, values in what_if.suggested_values(run).items()
        ],
        "limits": costs.limits_of(run.settings).values(),
        "rules": costs.rules_of(run)[:_MOST_RULES_LISTED] if run.group and run.layout else [],
        "most_rules": costs.MOST_RULES,
        "earlier": [(batch, batches.progress(batch)) for batch in earlier],
    }
    return render_plan(request, opened, "what_if", context)


@require_POST
@store_page("runs")
def ask_costs(request: Request, store: Store, run_id: int) -> HttpResponse:
    """Of the rule that the form names, or else of them all."""
    rule = named_in(request.POST, store, "rule", Rule)
    return redirect("batch", store.pk, costs.start(find_run(store, run_id), request.user, [rule] if rule else []).pk)


def answer(batch: Batch) -> dict[str, Any]:
    """What the page of a what-if shows beyond that of any batch."""
    setting, points = batch.swept_setting, what_if.curve(batch)
    planned = [point.figures for point in points if point.figures]
    lines = {"As planned": [point.figures.low if point.figures else None for point in points]}
    assumed = batch.store.social_weight
    weights_differ = plans.weights_differ(batch.store, [point.run for point in points])
    if weights_differ:
        lines = {
            f"Under the store's own assumption ({in_words('social_weight', assumed)})": [
                point.under_store_assumption for point in points
            ],
            "If the plan's own weight were true": lines["As planned"],
        }
    if any(figures.is_range for figures in planned):
        lines["With every group view opened"] = [point.figures.high if point.figures else None for point in points]
    values = [in_words(setting, point.value) for point in points]
    currency, label = (planned[0].currency, planned[0].label) if planned else ("", "")
    return {
        "question": what_if.QUESTIONS[setting],
        "points": points,
        "weights_differ": weights_differ,
        "verdict": _verdict([point for point in points if point.figures]),
        "curve": sweep_curve(LABELS[setting], values, lines, currency, label),
    }


def _verdict(planned: list[Any]) -> dict[str, Any] | None:
    """Of the points that have a plan."""
    if len(planned) < 2:
        return None
    best, worst = (pick(planned, key=attrgetter("under_store_assumption")) for pick in (max, min))
    return {
        "best": best,
        "worst": worst,
        "loss": best.under_store_assumption - worst.under_store_assumption,
        "has_ranges": any(point.figures.is_range for point in planned),
        "best_opened": max(planned, key=attrgetter("figures.high")),
    }
