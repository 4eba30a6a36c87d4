"""One visit, as it goes on or as it ended."""

from collections import Counter
from statistics import median_low
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Store, Visit
from configurator.services import access, visits
from configurator.services.reports.figures import figures
from configurator.services.visits import OpenVisit
from configurator.views.common import Request, page_of, store_page
from configurator.views.visits.floor_plan import floor_plan

_MOST_LISTED = 6  # subgroups, suggestions or events
_MOST_RECALLED = 40  # events, once the visit has ended


@store_page("visits")
def show(request: Request, store: Store, visit_id: int) -> HttpResponse:
    """While it is live the page asks for itself again, saying which moment it shows."""
    visit = _find(store, visit_id)
    visits.nudge(visit)
    if request.headers.get("X-Shown") == _moment(visit):
        return HttpResponse(status=204)
    opened = visits.open_visit(visit)
    visit, suggestions = opened.visit, visits.suggestions(opened)
    followed = request.GET.get("shopper", "")
    context = {
        "store": store,
        "visit": visit,
        "moment": _moment(visit),
        "opened": opened,
        "planned": figures(visit.run) if visit.run else None,
        "presences": Counter(each.presence for each in opened.whereabouts),
        "floor": floor_plan(opened, suggestions, followed),
        "suggestions": suggestions[:_MOST_LISTED],
        "more_suggestions": len(suggestions[_MOST_LISTED:]),
        "event_log": visits.event_log(opened, _MOST_LISTED if visit.is_live else _MOST_RECALLED),
        "shelf": opened.shelf(followed) if followed in opened.state.tables.shopper_positions else None,
        "page": page_of(request, opened.whereabouts, 15),
    }
    return render(request, "visits/visit.html", context | _subgroups(opened, request.GET.get("slot", "")))


@require_POST
@store_page("visits")
def end(request: Request, store: Store, visit_id: int) -> HttpResponse:
    return redirect("visit", store.pk, visits.end(_find(store, visit_id), request.user).pk)


@require_POST
@store_page("visits")
def delete(request: Request, store: Store, visit_id: int) -> HttpResponse:
    visits.delete(_find(store, visit_id), request.user)
    messages.success(request, f"Deleted visit {visit_id}.")
    return redirect("visits", store.pk)


def _find(store: Store, visit_id: int) -> Visit:
    return access.fetch(store, visits.listed(), visit_id)


def _moment(visit: Visit) -> str:
    return f"{visit.version} {visit.is_replanning}"


def _subgroups(opened: OpenVisit, chosen: str) -> dict[str, Any]:
    """At the chosen slot, or else where the middle of the crowd is."""
    tables = opened.state.tables
    slot = tables.slots[tables.slot_positions.get(chosen, median_low(opened.state.current_slots.values() or [0]))].slot
    at_slot = opened.subgroups_at(slot)
    together = [each for each in at_slot if each.subgroup]
    return {
        "slot": slot,
        "subgroups": together[:_MOST_LISTED],
        "more_subgroups": len(together[_MOST_LISTED:]),
        "alone": [each.shoppers[0] for each in at_slot if not each.subgroup],
    }
