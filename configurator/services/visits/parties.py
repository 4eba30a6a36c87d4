"""Visits of a party that nobody planned: they start from a list of shoppers, or from none."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Catalog, Layout, Store, Visit
from configurator.services import activity, limits, snapshots
from configurator.services.errors import Refused
from configurator.services.measuring import assignment
from configurator.services.setup import stores
from configurator.services.visits import lifecycle, newcomers, repairs, shuffling, storage
from configurator.services.visits.state import State, Visitor
from configurator.tables.problems.tables import without_shopper
from solvers import empty_plan
from solvers.conflicts import conflicts

NAME = "Walk-in party"


def start_party(
    store: Store,
    user: User | None,
    shoppers: Sequence[str] = (),
    *,
    layout: Layout | None = None,
    catalog: Catalog | None = None,
    inside: Collection[str] | None = None,
) -> Visit:
    """In the store's oldest layout and catalog, unless others are named. A worker then improves its shelves."""
    codes = list(dict.fromkeys(shoppers))
    limits.require_within(len(codes), limits.MOST_SHOPPERS_IN_A_PARTY, "shoppers in a party", "shoppers")
    if unknown := [code for code in inside or () if code not in codes]:
        raise Refused(f"The party has no shopper “{unknown[0]}”.", "inside")
    group_code = assignment.party_code(store, codes)
    arm = assignment.of_party(store, group_code, keeps_layout=layout is not None)
    layout, catalog = layout or (arm and arm.layout) or store.layouts.first(), catalog or stores.main_catalog(store)
    if layout is None or not layout.slots.exists():
        raise Refused("A visit needs a layout with slots. Add one first.", "layout")
    if not catalog.products.exists():
        raise Refused("There are no products yet. Import some first.", "catalog")
    lifecycle.count_start(user)
    tables, frozen = snapshots.capture_for_anyone(catalog, layout, arm.settings if arm else {})
    if reasons := conflicts(tables.problem):
        raise Refused(f"No shelf can meet the store's rules. {reasons[0]}")
    tables = without_shopper(tables, tables.shoppers[0].shopper)
    empty = State(tables=tables, plan=empty_plan(0, len(tables.slots), tables.settings.max_views), visitors=())

    with transaction.atomic():
        visit = Visit(store=store, catalog=frozen, layout=layout, created_by=user, walk_in=True)
        visit.group_name, visit.layout_name = NAME, layout.name
        visit.arm, visit.group_code = arm, group_code
        visit.measure, visit.stock_revision = tables.catalog.measure, frozen.revision
        storage.save(visit, None, empty)
        if codes:
            storage.mention(visit, codes)
            state = _seated(_with_party(visit, empty, codes), codes if inside is None else inside)
            storage.want_replan(visit)
            storage.save(visit, empty, shuffling.shuffled(visit, state))
        activity.record(store, user, f"Started {visit} of a walk-in party")
    return visit


def _with_party(visit: Visit, state: State, codes: Sequence[str]) -> State:
    """They came together, so one who has no known friend among them is taken for a friend of all."""
    for code in codes:
        state = newcomers.with_newcomer(visit, state, code, "")
    befriended = {code for row in state.tables.friendships for code in row[:2]}
    for shopper, code in enumerate(codes):
        if code not in befriended:
            state = newcomers.with_friends(state, shopper, codes[: limits.MOST_ASSUMED_FRIENDS])
    return state


def _seated(state: State, inside: Collection[str]) -> State:
    visitors = (Visitor("inside" if code in inside else "expected") for code in state.tables.shopper_positions)
    return repairs.with_party_placed(replace(state, visitors=tuple(visitors)))
