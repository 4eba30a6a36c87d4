"""Shopping groups that the store's friend list suggests."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import count, islice

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q

from configurator.models import Catalog, GroupMember, Shopper, ShoppingGroup
from configurator.services import edits
from configurator.services.errors import Refused
from configurator.services.setup import friendships, groups, layouts
from solvers.learning import circles_of

USUAL_SIZE = 10
LARGEST_SIZE = 500
MOST_AT_ONCE = 12


@dataclass(frozen=True)
class Suggestion:
    shoppers: list[Shopper]
    friendships: int  # pairs of members who are friends
    with_own_taste: int  # members whose preferences are more than the popular products


def suggest(catalog: Catalog, size: int = USUAL_SIZE, most: int = MOST_AT_ONCE) -> list[Suggestion]:
    """Close-knit circles of at most `size`, among the shoppers who are in none of the catalog's groups."""
    if not 2 <= size <= LARGEST_SIZE:
        raise Refused(f"The size must be from 2 to {LARGEST_SIZE}.", "size")
    placed = set(GroupMember.objects.filter(group__catalog=catalog).values_list("shopper", flat=True))
    pairs = friendships.of_store(catalog.store).order_by().values_list("shopper", "friend")
    circles = list(islice(circles_of(filter(placed.isdisjoint, pairs), size), most))
    shoppers = Shopper.objects.in_bulk([shopper for circle in circles for shopper in circle.shoppers])
    with_preferences = catalog.preferences.filter(Q(from_popularity=False) | ~Q(given=b""))
    return [
        Suggestion(
            [shoppers[key] for key in circle.shoppers if key in shoppers],
            circle.friendships,
            with_preferences.filter(shopper__in=circle.shoppers).count(),
        )
        for circle in circles
    ]


@transaction.atomic
def accept(catalog: Catalog, user: User | None, circles: Iterable[Sequence[int]]) -> list[ShoppingGroup]:
    """Makes a group of each list of shoppers' keys. A store with no layout gets a starter one, so that it can plan."""
    store = edits.locked(catalog).store
    layout = store.layouts.first() or layouts.create_starter(store, user)
    taken = set(store.groups.values_list("name", flat=True))
    names = (name for number in count(1) if (name := f"Circle {number}") not in taken)
    return [
        _group_of(catalog, members)
        or groups.create(store, user, next(names), members=members, catalog=catalog, layout=layout, all_friends=False)
        for members in circles
    ]


def _group_of(catalog: Catalog, members: Sequence[int]) -> ShoppingGroup | None:
    """The group that these very shoppers already form: a second click makes no second one."""
    candidates = catalog.groups.filter(members__shopper__in=members[:1])
    return next((g for g in candidates if set(g.members.values_list("shopper", flat=True)) == set(members)), None)
