"""Asking for a plan, and watching it being made."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django_htmx.http import HttpResponseClientRefresh

from configurator.charts.curves import search_curve
from configurator.charts.theme import Figure
from configurator.models import Layout, Role, Run, ShoppingGroup, Store
from configurator.services import access, snapshots
from configurator.services.planning import runs
from configurator.services.planning.runs import RunOptions
from configurator.services.reports import plans, setting_words
from configurator.services.setup import stores
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.plans.common import find_run
from configurator.views.plans.forms import PlanForm


@store_page("runs", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    """Prefilled from ?group= and ?layout=, or with the options of the run ?like=."""
    if request.method != "POST":
        form = PlanForm(store, initial=_initial(request, store))
    elif (form := PlanForm(store, request.POST)).is_valid():
        with refusals_on(form):
            return redirect("run", store.pk, _start(form, request, store).pk)
    return render(request, "plans/new.html", {"store": store, "form": form})


@store_page("runs")
def progress(request: Request, store: Store, run_id: int) -> HttpResponse:
    """The part of the page that is asked for each second, until the run has ended."""
    run = find_run(store, run_id)
    if not request.htmx:
        return redirect("run", store.pk, run.pk)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "plans/parts/progress.html", unfinished(run))


def unfinished(run: Run) -> dict[str, Any]:
    """What there is to show of a run that has no plan."""
    seconds = ((run.ended_at or timezone.now()) - run.started_at).total_seconds() if run.started_at else 0.0
    _, score, bound = run.trace[-1] if run.trace else (None, None, None)
    return {
        "store": run.store,
        "run": run,
        "seconds": seconds,
        "gap": (bound - score) / abs(bound) if score is not None and bound else None,
        "curve": _live_curve(run, seconds) if run.is_active else None,
        "choices": setting_words.choices_of(run),
    }


def _live_curve(run: Run, now: float) -> Figure:
    """In the measure that the plan's headline will have, since a score means nothing to a manager."""
    if not run.trace:
        return search_curve([])
    tables = snapshots.tables_of(run)
    measure, worth = tables.catalog.measure, plans.amount_per_score(tables, run.store.conversion)
    trace = [[at, *(None if points is None else points * worth for points in line)] for at, *line in run.trace]
    if measure == "score":
        return search_curve(trace, now)
    return search_curve(trace, now, measure=f"Expected {measure}", currency=run.store.currency)


def _start(form: PlanForm, request: Request, store: Store) -> Run:
    group, layout, method = (form.cleaned_data[name] for name in ("group", "layout", "method"))
    overrides = form.chosen_settings(over=stores.settings_for(store, group.settings))
    options = form.search_options(overrides=overrides, day=form.cleaned_data["day"])
    return runs.start(group, layout, request.user, options.for_method(method))


def _initial(request: Request, store: Store) -> dict[str, Any]:
    options = RunOptions()
    layout: Layout | None
    if like := request.GET.get("like"):
        run = find_run(store, like)
        options, (group, layout) = RunOptions.of(run), runs.place_of(run)
    else:
        group_id, layout_id = request.GET.get("group") or _first_group(store), request.GET.get("layout")
        if group_id is None:
            return {}
        group = access.fetch(store, ShoppingGroup, group_id)
        layout = access.fetch(store, Layout, layout_id) if layout_id else group.layout
    settings = stores.settings_for(store, group.settings, options.overrides)
    return {"group": group, "layout": layout} | asdict(options) | settings.as_dict()


def _first_group(store: Store) -> int | None:
    return store.groups.order_by("name").values_list("pk", flat=True).first()
