"""Adding, changing and removing friendships: on the store's friend list, or on a group's own."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet

from configurator.models import Friendship, Shopper, ShoppingGroup, Store
from configurator.services import access, activity, edits, limits, revisions
from configurator.services.errors import Refused
from configurator.services.setup import friendship_strengths

MOST_ALL_FRIENDS = 200  # there is a row for each ordered pair


def of_store(store: Store) -> QuerySet[Friendship]:
    return access.owned(store, Friendship).filter(group=None)


@transaction.atomic
def create(
    shopper: Shopper,
    friend: Shopper,
    user: User | None,
    *,
    strength: float | None = None,
    group: ShoppingGroup | None = None,
    mutual: bool = False,
) -> Friendship:
    """`group` is the one in which they are friends: the row goes on whichever list that group uses."""
    strength = edits.checked(Friendship, {"strength": strength}, ["strength"])["strength"]
    if shopper == friend:
        raise Refused("A shopper cannot be their own friend.", "friend")
    if shopper.store_id != friend.store_id:
        raise Refused("That friend is not in this store.", "friend")
    if group and group.members.filter(shopper__in=[shopper, friend]).count() < 2:
        raise Refused(f"Both must be members of {group}.", "friend")
    own_list_of = group if group and group.own_friendships else None
    made = [
        Friendship.objects.get_or_create(shopper=one, friend=other, group=own_list_of, defaults={"strength": strength})
        for one, other in [(shopper, friend), (friend, shopper)][: 2 if mutual else 1]
    ]
    if not any(is_new for _, is_new in made):
        raise Refused(f"{shopper} already has {friend} as a friend.", "friend")
    if own_list_of and own_list_of.all_friends:
        friendship_strengths.learn_for_group(own_list_of)
    _record(made[0][0], user, f"Made {shopper} and {friend} friends" if mutual else f"Added the tie {made[0][0]}")
    return made[0][0]


@transaction.atomic
def update(friendship: Friendship, user: User | None, **fields: Any) -> Friendship:
    """A strength of None takes the user's value back, leaving what was learned."""
    friendship, changes = edits.change(friendship, edits.checked(Friendship, fields, ["strength"]))
    if changes:
        _record(friendship, user, f"Changed the tie {friendship}: {edits.in_words(changes)}")
    return friendship


@transaction.atomic
def delete(friendship: Friendship, user: User | None) -> None:
    _record(friendship, user, f"Removed the tie {friendship}")
    friendship.delete()


def befriend_everyone(group: ShoppingGroup, newcomers: list[int]) -> None:
    """Makes the newcomers mutual friends of every member, and drops those who left. The caller marks the plans."""
    members = list(group.members.values_list("shopper", flat=True))
    limits.require_within(len(members), MOST_ALL_FRIENDS, "members who all count as friends", "members")
    Friendship.objects.filter(group=group).exclude(Q(shopper__in=members, friend__in=members)).delete()
    pairs = {pair for new in newcomers for other in members if new != other for pair in ((new, other), (other, new))}
    Friendship.objects.bulk_create(
        (Friendship(group=group, shopper_id=one, friend_id=other) for one, other in sorted(pairs)),
        ignore_conflicts=True,
        batch_size=2000,
    )
    friendship_strengths.learn_for_group(group)


def _record(friendship: Friendship, user: User | None, text: str) -> None:
    shopper, friend = friendship.shopper, friendship.friend
    if friendship.group:
        revisions.group_changed(friendship.group)
    else:
        on_the_stores_list = ShoppingGroup.objects.filter(own_friendships=False)
        revisions.groups_changed(on_the_stores_list.filter(members__shopper=shopper).filter(members__shopper=friend))
    activity.record(shopper.store, user, text, naming=[shopper, friend])
