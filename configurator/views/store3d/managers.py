"""The 3D store for a store's team: walking through a plan, previewing a layout, and watching a visit from inside."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from django.http import HttpResponse, HttpResponseBase, JsonResponse
from django.shortcuts import render
from django.urls import reverse

from configurator.downloads import download
from configurator.models import Layout, Store
from configurator.services import access, visits
from configurator.services.reports.plans import OpenPlan
from configurator.services.setup import layouts
from configurator.services.store3d import displays, gltf, watching
from configurator.services.store3d.floor import floor_of
from configurator.tables.rows import SlotRow
from configurator.views.common import Request, store_page
from configurator.views.plans.common import find_plan, render_plan
from configurator.views.store3d.common import page_config


@store_page("runs")
def walk(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    shopper = _chosen(request, opened)
    config = _config(
        store,
        opened.tables.slots,
        displays=[asdict(each) for each in displays.in_plan(opened, shopper)],
        source=reverse("run-walk-displays", args=[store.pk, run_id]),
        why=reverse("run-why", args=[store.pk, run_id]),
    )
    return render_plan(request, opened, "walk", {"config": config, "people": opened.people, "shopper": shopper})


@store_page("runs")
def walk_displays(request: Request, store: Store, run_id: int) -> HttpResponse:
    opened = find_plan(store, run_id)
    return JsonResponse({"displays": [asdict(each) for each in displays.in_plan(opened, _chosen(request, opened))]})


@store_page("runs")
def scene(request: Request, store: Store, run_id: int) -> HttpResponseBase:
    opened = find_plan(store, run_id)
    return download(gltf.scene_of(opened, _chosen(request, opened)), f"plan-{run_id}.glb", gltf.MEDIA_TYPE)


@store_page("layouts")
def preview(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layout = access.fetch(store, Layout, layout_id)
    slots = layouts.rows_of(layout)
    config = _config(store, slots, displays=[asdict(each) for each in displays.placeholders(slots)])
    return render(request, "store3d/preview.html", {"store": store, "layout": layout, "config": config})


@store_page("visits")
def inside(request: Request, store: Store, visit_id: int) -> HttpResponse:
    opened = visits.open_visit(access.fetch(store, visits.listed(), visit_id))
    source = reverse("visit-inside-now", args=[store.pk, visit_id])
    context = {
        "store": store,
        "visit": opened.visit,
        "people": opened.people,
        "shopper": request.GET.get("shopper", ""),
        "config": _config(store, opened.state.tables.slots, source=source, live=True),
    }
    return render(request, "store3d/inside.html", context)


@store_page("visits")
def inside_now(request: Request, store: Store, visit_id: int) -> HttpResponse:
    visit = access.fetch(store, visits.listed(), visit_id)
    return JsonResponse(watching.watch(visit, *(request.GET.get(name, "") for name in ("shopper", "held", "count"))))


def _chosen(request: Request, opened: OpenPlan) -> str:
    return request.GET.get("shopper") or opened.people[0].code


def _config(store: Store, slots: Sequence[SlotRow], **own: Any) -> dict[str, Any]:
    floor, weights = asdict(floor_of(tuple(slots))), [slot.weight for slot in slots]
    return page_config(store=store.name, currency=store.currency, floor=floor, weights=weights, **own)
