"""The pages that show a finished plan."""

from typing import Any

from django.core.paginator import Paginator
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import render

from configurator.charts import earnings, flow
from configurator.charts.curves import search_curve
from configurator.charts.subgroups import subgroup_diagram
from configurator.charts.tags import companions_first
from configurator.charts.theme import Figure
from configurator.downloads import download
from configurator.models import Status, Store
from configurator.models.lookups import folded
from configurator.services.reports import breakdowns, checks, plans, setting_words, shelves
from configurator.services.reports.breakdowns import By, Earning
from configurator.services.reports.figures import measured
from configurator.services.reports.plans import OpenPlan
from configurator.services.setup import slot_geometry
from configurator.views.common import Request, page_of, store_page
from configurator.views.editing import editing
from configurator.views.plans.common import find_plan, find_run, metric_rows, render_plan
from configurator.views.plans.forms import ConversionForm
from configurator.views.plans.starting import unfinished

_SHOPPERS_IN_THE_GRID = 25
_SLOTS_IN_THE_GRID = 50
_BARS = 15
_MOST_SUBGROUPS_LISTED = 40


@store_page("runs")
def overview(request: Request, store: Store, run_id: int) -> HttpResponse:
    run = find_run(store, run_id)
    if run.status != Status.FINISHED:
        return render(request, "plans/unfinished.html", unfinished(run))
    opened = plans.open_plan(run)
    sought = folded(request.GET.get("find", "").strip())
    names = [folded(f"{person.name} {person.code}") for person in opened.people]
    page = page_of(request, [u for u in companions_first(opened.plan) if sought in names[u]], _SHOPPERS_IN_THE_GRID)
    slot_page = Paginator(range(opened.figures.slots), _SLOTS_IN_THE_GRID).get_page(request.GET.get("stretch"))
    grid = shelves.grid(opened, list(page), list(slot_page))
    context = {
        "page": page,
        "slot_page": slot_page,
        "slots": [opened.tables.slots[slot] for slot in slot_page],
        "grid": grid,
        "has_pins": any(cell.pinned for _, cells in grid for cell in cells),
        "longest_name": max((len(cell.product.name) for _, cells in grid for cell in cells), default=0),
        "conversion_form": editing(ConversionForm(initial={"conversion": store.conversion})),
    }
    return render_plan(request, opened, "overview", _headline(opened) | context)


@store_page("runs")
def shopper(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    people = sorted(opened.people, key=lambda person: person.name.casefold())
    person = opened.people[opened.shopper_position(request.GET.get("shopper") or people[0].code)]
    stops = shelves.walk_of(opened, person.code)
    signs = [stop.sign for stop in stops]  # neighbouring sections of one category share a sign
    aisles = [
        (
            aisle,
            [(shelf.level, [None if at is None else stops[at] for at in shelf.places]) for shelf in aisle.shelves],
            aisle.spans(signs),
        )
        for aisle in slot_geometry.arrange(opened.tables.slots)
    ]
    context = {
        "people": people,
        "person": person,
        "aisles": aisles,
        "with_friends": sum(bool(stop.views[0].friends) for stop in stops),
        "group_views": sum(len(stop.views) - 1 for stop in stops),
        "has_images": any(stop.views[0].product.image for stop in stops),
    }
    return render_plan(request, opened, "shopper", context)


@store_page("runs")
def subgroups(request: Request, store: Store, run_id: int) -> HttpResponse:
    """?step= counts the slots from 1. The slider asks for the part that depends on it."""
    opened = find_plan(store, run_id)
    step = Paginator(opened.tables.slots, 1).get_page(request.GET.get("step"))
    slot = step.number - 1
    at_slot = shelves.subgroups_at(opened, slot)
    together = [each for each in at_slot if each.subgroup]
    context = {
        "step": step.number,
        "slot": step[0],
        "subgroups": together[:_MOST_SUBGROUPS_LISTED],
        "more_subgroups": len(together[_MOST_SUBGROUPS_LISTED:]),
        "alone": [each.shoppers[0] for each in at_slot if not each.subgroup],
        "diagram": subgroup_diagram(
            [person.label for person in opened.people],
            opened.tables.problem.pairs.tolist(),
            opened.tags[:, slot].tolist(),
            [opened.item(product).name for product in opened.plan[:, slot, 0].tolist()],
        ),
    }
    if request.htmx:
        return render_plan(request, opened, "parts/at_slot", context)
    return render_plan(request, opened, "subgroups", context | _flow(opened))


@store_page("runs")
def profit(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened, by = find_plan(store, run_id), _breakdown(request)
    lines = breakdowns.earnings(opened)[by]
    personal, social = sum(line.personal for line in lines), sum(line.social for line in lines)
    context = {
        "by": by,
        "breakdowns": breakdowns.BREAKDOWNS,
        "page": page_of(request, lines, 25),
        "chart": _earnings_chart(opened, by, lines),
        "bars": _BARS if by != "slot" and len(lines) > _BARS else None,
        "total": personal + social,
        "personal": personal,
        "social": social,
        "shares": [part / (personal + social or 1) for part in (personal, social)],
        "units": sum(line.units for line in lines),
    }
    return render_plan(request, opened, "profit", context)


@store_page("runs")
def measures(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    regrets = breakdowns.regrets(opened)
    context = {
        "page": page_of(request, regrets, 10),
        "histogram": earnings.regret_histogram([each.regret for each in regrets]),
        "measures": metric_rows(opened.figures),
        "choices": setting_words.choices_of(opened.run),
        "curve": search_curve(opened.run.trace),
    }
    return render_plan(request, opened, "measures", context)


@store_page("runs")
def report(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    lines = breakdowns.earnings(opened)
    charted: dict[str, By] = {
        "The best products": "product",
        "The best categories": "category",
        "Along the walk": "slot",
    }
    context = {
        "charts": {title: _earnings_chart(opened, by, lines[by]) for title, by in charted.items() if lines[by][1:]},
        "slots": [(line, shelves.subgroups_at(opened, slot)) for slot, line in enumerate(lines["slot"])],
        "worst_served": breakdowns.regrets(opened)[:5],
        "measures": metric_rows(opened.figures),
        "choices": setting_words.choices_of(opened.run),
    }
    return render_plan(request, opened, "report", _headline(opened) | _flow(opened) | context)


@store_page("runs")
def plan_csv(request: Request, store: Store, run_id: int) -> HttpResponseBase:
    return download(plans.as_csv(find_run(store, run_id)), f"plan-{run_id}.csv")


@store_page("runs")
def profit_csv(request: Request, store: Store, run_id: int) -> HttpResponseBase:
    opened, by = find_plan(store, run_id), _breakdown(request)
    return download(breakdowns.as_csv(opened, by), f"plan-{run_id}-by-{by}.csv")


def _headline(opened: OpenPlan) -> dict[str, Any]:
    figures = opened.figures
    return {
        "longest_bar": max(figures.low, figures.high, *(other.amount for other in figures.comparisons), 0),
        "measured": measured([opened.run]).get(opened.run.pk),
        "weak_tastes": checks.on_weak_tastes(opened.run.store.runs.filter(pk=opened.run.pk)),
        "without_preferences": opened.shoppers_without_preferences,
        "weights_differ": plans.weights_differ(opened.run.store, [opened.run]),
        "above_stock": breakdowns.above_stock(opened),
    }


def _flow(opened: OpenPlan) -> dict[str, Any]:
    products = [
        {tag: opened.item(product).name for tag, product in dict(zip(tags, shown, strict=True)).items()}
        for tags, shown in zip(opened.tags.T.tolist(), opened.plan[:, :, 0].T.tolist(), strict=True)
    ]
    slots = [slot.slot for slot in opened.tables.slots]
    return {"flow": flow.flow_diagram(opened.tags, slots, products)}


def _breakdown(request: Request) -> By:
    for by in breakdowns.BREAKDOWNS:
        if by == request.GET.get("by", "product"):
            return by
    raise Http404("No such breakdown.")


def _earnings_chart(opened: OpenPlan, by: By, lines: list[Earning]) -> Figure:
    splits = [(line.name, line.personal, line.social) for line in lines]
    currency = opened.figures.currency
    return earnings.along_the_walk(splits, currency) if by == "slot" else earnings.ranking(splits[:_BARS], currency)
