"""What a shopper from outside the group brings to a visit."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np
from django.db.models import Q
from django.utils import timezone
from scipy.sparse import vstack

from configurator.models import Friendship, Rule, Shopper, SocialUtility, Visit
from configurator.services import limits, repeat_purchases, snapshots
from configurator.services.setup import friendship_strengths, house_shelf
from configurator.services.snapshots import rule_rows
from configurator.services.visits.state import State, Visitor
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, RuleRow, ShopperRow, SocialRow
from solvers import empty_plan

_USUAL_STRENGTH = 0.5


def with_newcomer(visit: Visit, state: State, code: str, name: str) -> State:
    """Adds a shopper who is not inside yet. A code that the store does not know is a guest's, and stays unknown."""
    tables = state.tables
    limits.require_within(len(tables.shoppers) + 1, limits.MOST_SHOPPERS_IN_A_GROUP, "shoppers in a visit")
    shopper = Shopper.objects.filter(store=visit.store_id, code=code).first()
    own = snapshots.preferences_of([shopper], visit.catalog) if shopper else None
    if own is None or not own.count_nonzero():
        own = house_shelf.preferences(visit.catalog, tables.catalog, tables.preferences)
    tables = replace(
        tables,
        shoppers=(*tables.shoppers, ShopperRow(code, name or (shopper.name if shopper else ""))),
        preferences=vstack([tables.preferences, own]),
    )
    state = replace(
        state,
        tables=_with_friendships_and_rules(visit, tables, shopper) if shopper else tables,
        plan=np.concatenate([state.plan, empty_plan(1, *state.plan.shape[1:])]),
        visitors=(*state.visitors, Visitor()),
    )
    for position, visitor in enumerate(state.visitors):
        if code in visitor.pending_friends:
            state = with_friends(state, position, [code])
    return state


def with_friends(state: State, shopper: int, named: Sequence[str]) -> State:
    """Named friendships are mutual, and as strong as the visit's others. A friend who is not here yet is awaited."""
    tables, code = state.tables, state.tables.shoppers[shopper].shopper
    friends = [friend for friend in dict.fromkeys([*state.visitors[shopper].pending_friends, *named]) if friend != code]
    here = [friend for friend in friends if friend in tables.shopper_positions]
    state = state.with_visitor(shopper, pending_friends=tuple(friend for friend in friends if friend not in here))
    known = {row[:2] for row in tables.friendships}
    unknown = [pair for friend in here for pair in ((code, friend), (friend, code)) if pair not in known]
    if not unknown:
        return state
    strength = fmean([1.0 if row.strength is None else row.strength for row in tables.friendships] or [_USUAL_STRENGTH])
    added = tuple(FriendshipRow(*pair, strength) for pair in unknown)
    return replace(state, tables=replace(tables, friendships=tables.friendships + added))


def _with_friendships_and_rules(visit: Visit, tables: ProblemTables, shopper: Shopper) -> ProblemTables:
    mentioned = visit.mentions.exclude(shopper=None).values_list("shopper", "code")
    codes = {pk: code for pk, code in mentioned if code in tables.shopper_positions} | {shopper.pk: shopper.code}
    theirs = Q(shopper=shopper) | Q(friend=shopper)
    among_them = Friendship.objects.filter(shopper__in=codes, friend__in=codes, group=None)
    friendships = {
        (one, other): FriendshipRow(codes[one], codes[other], strength)
        for (one, other), strength in friendship_strengths.in_force(among_them).items()
        if shopper.pk in (one, other)
    }
    utilities = SocialUtility.objects.filter(theirs, product__catalog=visit.catalog.catalog_id)
    social = tuple(
        SocialRow(codes[one], codes[other], product, utility)
        for one, other, product, utility in utilities.values_list("shopper", "friend", "product__code", "utility")
        if (one, other) in friendships and product in tables.catalog.positions
    )
    return replace(
        tables,
        friendships=(*tables.friendships, *friendships.values()),
        social=tables.social + social,
        rules=(*tables.rules, *_own_rules(visit, tables, shopper)),
    )


def _own_rules(visit: Visit, tables: ProblemTables, shopper: Shopper) -> Iterator[RuleRow]:
    if (catalog := visit.catalog.catalog_id) is None:
        return
    rules = Rule.objects.filter(
        Q(group=None) | Q(group=visit.group_id),
        Q(slot=None) | Q(slot__layout=visit.layout_id),
        catalog=catalog,
        shopper=shopper,
    )
    slots = tables.slot_positions
    for row in rule_rows(rules.on(timezone.localdate())):
        if (not row.product or row.product in tables.catalog.positions) and (not row.slot or row.slot in slots):
            yield row.undated()
    product_ids = np.frombuffer(visit.catalog.product_ids, dtype="<i8").tolist()
    yield from repeat_purchases.rules_against_repeats(catalog, [shopper], product_ids, tables)
