"""What the pages of a plan share: finding it, the heading and tabs around it, and its metrics in a manager's words."""

from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.functional import SimpleLazyObject

from configurator.models import Run, Store
from configurator.services import access
from configurator.services.planning import publishing
from configurator.services.reports import checks, plans
from configurator.services.reports.figures import Figures
from configurator.services.reports.plans import OpenPlan
from configurator.views.common import Request

_TABS = {
    "run": "Overview",
    "run-shopper": "One shopper's store",
    "run-walk": "Walk through",
    "run-subgroups": "Subgroups",
    "run-profit": "Where it earns",
    "run-measures": "Measures",
    "run-what-if": "What if",
}
_PERCENT = "{:z.1%}"
_METRICS = {
    "personal_share": ("Earned by own taste", "The personal share of what the plan earns.", _PERCENT),
    "social_share": ("Earned by company", "The social share: what comes of friends seeing things together.", _PERCENT),
    "co_display_rate": ("Friends together", "Pairs of friends who see the same product at a slot.", _PERCENT),
    "alone_rate": ("Shoppers alone", "Shoppers whose product nobody else sees at that slot.", _PERCENT),
    "intra_subgroup": ("Friendships within subgroups", "Each direction of a friendship counts by itself.", _PERCENT),
    "inter_subgroup": ("Friendships across subgroups", "The rest of the friendships.", _PERCENT),
    "normalised_density": (
        "Closeness of subgroups",
        "How densely a subgroup's members are friends, against the whole group.",
        "{:.2f}×",
    ),
    "subgroup_changes": ("Subgroup changes", "Times that two friends are parted from one slot to the next.", "{:,.0f}"),
    "mean_regret": ("Average regret", "How much of their ideal walk a shopper misses.", _PERCENT),
    "worst_regret": ("Worst regret", "That of the shopper who is served worst.", _PERCENT),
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
        "findings": SimpleLazyObject(lambda: checks.before_publishing(run)),
    }
    return render(request, f"plans/{template}.html", shared | context)


class MetricRow(NamedTuple):
    label: str
    meaning: str
    values: list[str]  # one for each plan


def metric_rows(*plans: Figures) -> list[MetricRow]:
    return [
        MetricRow(label, meaning, [pattern.format(plan.metrics[name]) for plan in plans])
        for name, (label, meaning, pattern) in _METRICS.items()
    ]
