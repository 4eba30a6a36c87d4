"""Starting and ending a visit, and taking a shopper out of it for good."""

from collections.abc import Collection
from dataclasses import replace
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone

from configurator.models import (
    CatalogSnapshot,
    Layout,
    Publication,
    Run,
    Shopper,
    ShoppingGroup,
    Visit,
    VisitEvent,
    VisitMention,
)
from configurator.services import activity, snapshots
from configurator.services.account.throttles import Throttle
from configurator.services.errors import Refused
from configurator.services.measuring import assignment
from configurator.services.planning import publishing
from configurator.services.records import recording
from configurator.services.visits import repairs, shuffling, stock, storage
from configurator.services.visits.earnings import expected_earnings
from configurator.services.visits.state import State, Visitor
from configurator.tables.problems.tables import without_shopper

ABANDONED_AFTER = timedelta(days=1)


def listed() -> QuerySet[Visit]:
    return Visit.objects.defer("plan", "state")


def published(group: ShoppingGroup, layout: Layout | None = None) -> Publication:
    """In the group's usual layout, unless another is named."""
    found = publishing.current(group.store).filter(group=group, layout=layout or group.layout_id).first()
    if found is None:
        raise Refused(f"{group} has no published plan in {layout or group.layout or 'a usual layout'}. Publish one.")
    return found


@transaction.atomic
def start(
    publication: Publication,
    user: User | None,
    *,
    inside: Collection[str] | None = None,
    simulated: bool = False,
    keeps_layout: bool = False,
) -> Visit:
    """The whole group is inside, unless `inside` has the codes of those who are. The others may join later.

    In an experiment the group gets the plan of its arm, which may be in another layout unless it `keeps_layout`.
    """
    count_start(user)
    runs = Run.objects.filter(publications=publication.pk, publications__is_current=True)
    run = runs.select_for_update(no_key=True, of=["self"]).first()  # holds off an erasure
    if run is None:
        raise Refused("That plan is no longer the published one.")
    assigned = None if simulated else assignment.of_group(publication, keeps_layout=keeps_layout)
    arm, run = assigned or (None, run)
    catalog = CatalogSnapshot.objects.get(inputs=run.pk)
    visit = Visit(store_id=run.store_id, run=run, catalog=catalog, simulated=simulated, created_by=user)
    visit.group, visit.group_name = publication.group, publication.group_name
    visit.layout, visit.layout_name = run.layout, run.layout.name if run.layout else run.layout_name
    visit.arm, visit.group_code = arm, assignment.group_code(publication.group_id)
    state = stock.with_sold_out(visit, _initial_state(run, inside))
    visit.measure = state.tables.catalog.measure
    if state.sold_out or any(visitor.presence != "inside" for visitor in state.visitors):
        state = repairs.made_feasible(state)
        storage.want_replan(visit)
    storage.save(visit, None, shuffling.shuffled(visit, state))
    storage.mention(visit, state.tables.shopper_positions)
    activity.record(run.store, user, f"Started {'simulated ' * simulated}{visit} of {visit.group_name}")
    return visit


def count_start(user: User | None) -> None:
    if user is not None:
        Throttle("visits started", settings.RUNS_PER_MINUTE, seconds=60).count_attempt(user.pk)


@transaction.atomic
def end(visit: Visit, user: User | None) -> Visit:
    """Everyone leaves, and what they saw is kept. Ending it again does nothing."""
    visit, state = storage.lock(visit.pk)
    if visit.is_live:
        visit.ended_at, visit.wants_replan, visit.claimed_at = timezone.now(), False, None
        inside = (shopper for shopper, visitor in enumerate(state.visitors) if visitor.presence == "inside")
        emptied = state.with_walks_ended(*inside)
        visit.earned = expected_earnings(visit, emptied).so_far / visit.scale
        storage.save(visit, state, emptied)
        recording.record(visit, emptied.tables, emptied.plan, emptied.intact_swaps)
        activity.record(visit.store, user, f"Ended {visit} of {visit.group_name}")
    return visit


def end_abandoned() -> None:
    for visit in listed().filter(ended_at=None, changed_at__lt=timezone.now() - ABANDONED_AFTER):
        end(visit, None)


@transaction.atomic
def delete(visit: Visit, user: User | None) -> None:
    if visit.is_live:
        raise Refused("This visit is still going on. End it first.")
    activity.record(visit.store, user, f"Deleted {visit} of {visit.group_name}")
    visit.delete()


@transaction.atomic
def forget(shopper: Shopper) -> None:
    """Their events keep only the hash of their ids, so that one which is sent again does not bring them back."""
    mentions = VisitMention.objects.filter(Q(shopper=shopper) | Q(code=shopper.code), visit__store=shopper.store_id)
    for visit_id, code in mentions.order_by("visit").values_list("visit", "code"):
        visit, state = storage.lock(visit_id)
        if list(state.tables.shopper_positions) == [code]:
            visit.delete()
            continue
        visit.invites.filter(shopper=code).delete()
        visit.events.filter(shopper=code).update(shopper="", digest="", outcome=VisitEvent.Outcome.IGNORED)
        visit.events.filter(kind=VisitEvent.Kind.JOINED).update(digest="")  # it may have named them as a friend
        remaining = _without(state, code)
        if visit.is_live:
            remaining = repairs.made_feasible(remaining)
            storage.want_replan(visit)
        storage.save(visit, state, remaining)
    mentions.delete()
    recording.forget(shopper)


def _initial_state(run: Run, inside: Collection[str] | None) -> State:
    tables, plan = snapshots.tables_of(run), snapshots.plan_of(run)
    if unknown := [code for code in inside or () if code not in tables.shopper_positions]:
        raise Refused(f"The plan has no shopper “{unknown[0]}”. Report that they joined, once it starts.", "inside")
    state = State(tables=tables, plan=plan, visitors=(Visitor("inside"),) * len(plan))
    absent = [] if inside is None else [at for code, at in tables.shopper_positions.items() if code not in inside]
    visitors = tuple(Visitor("expected" if shopper in absent else "inside") for shopper in range(len(plan)))
    return replace(state.with_walks_ended(*absent), visitors=visitors)


def _without(state: State, code: str) -> State:
    others = [position for other, position in state.tables.shopper_positions.items() if other != code]
    visitors = (state.visitors[position] for position in others)
    return replace(
        state,
        tables=without_shopper(state.tables, code),
        plan=state.plan[others],
        visitors=tuple(
            v._replace(pending_friends=tuple(friend for friend in v.pending_friends if friend != code))
            for v in visitors
        ),
        waivers=tuple(waiver for waiver in state.waivers if waiver.shopper != code),
        offered=tuple(offer for offer in state.offered if code not in offer[:2]),
        swaps=tuple(swap for swap in state.swaps if swap[0] != code),
    )
