"""Shopping groups that the store's friend list suggests or, where it has none, the shoppers' tastes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import count, islice

import numpy as np
from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Q, QuerySet

from configurator.models import Catalog, GroupMember, Product, Shopper, ShopperPreferences, ShoppingGroup
from configurator.services import edits
from configurator.services.errors import Refused
from configurator.services.setup import friendships, groups, layouts, stored_preferences
from solvers.learning import circles_by_taste, circles_of

USUAL_SIZE = 10
LARGEST_SIZE = 500
MOST_AT_ONCE = 12
_MOST_COMPARED = 1_500  # shoppers: every pair of them is
_FAVOURITES_COMPARED = 30


@dataclass(frozen=True)
class Suggestion:
    shoppers: list[Shopper]
    friendships: int  # pairs of members who are friends
    with_own_taste: int  # members whose preferences are more than the popular products
    shared_tastes: list[Product] = field(default_factory=list)  # of a circle that was found by taste


def suggest(catalog: Catalog, size: int = USUAL_SIZE, most: int = MOST_AT_ONCE) -> list[Suggestion]:
    """Close-knit circles of at most `size`, among the shoppers who are in none of the catalog's groups."""
    if not 2 <= size <= LARGEST_SIZE:
        raise Refused(f"The size must be from 2 to {LARGEST_SIZE}.", "size")
    if not friendships.of_store(catalog.store).exists():
        return _by_taste(catalog, min(size, friendships.MOST_ALL_FRIENDS), most)
    placed = set(GroupMember.objects.filter(group__catalog=catalog).values_list("shopper", flat=True))
    pairs = friendships.of_store(catalog.store).order_by().values_list("shopper", "friend")
    circles = list(islice(circles_of(filter(placed.isdisjoint, pairs), size), most))
    shoppers = Shopper.objects.in_bulk([shopper for circle in circles for shopper in circle.shoppers])
    with_preferences = _with_own_taste(catalog)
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
        or groups.create(store, user, next(names), members=members, catalog=catalog, layout=layout)
        for members in circles
    ]


def _with_own_taste(catalog: Catalog) -> QuerySet[ShopperPreferences]:
    return catalog.preferences.filter(Q(from_popularity=False) | ~Q(given=b""))


def _by_taste(catalog: Catalog, size: int, most: int) -> list[Suggestion]:
    placed = GroupMember.objects.filter(group__catalog=catalog).values("shopper")
    free = _with_own_taste(catalog).exclude(shopper__in=placed).select_related("shopper").order_by("shopper")
    if not (rows := list(free[:_MOST_COMPARED])):
        return []
    own = map(stored_preferences.own, rows)
    favourites = [each[np.argsort(-each["preference"], kind="stable")[:_FAVOURITES_COMPARED]] for each in own]
    products, liking = stored_preferences.as_matrix(favourites)

    def suggestion(members: list[int]) -> Suggestion:
        total = liking[members].sum(axis=0)
        keys = [int(products[at]) for at in np.argsort(-total, kind="stable")[:3] if total[at]]
        shared = Product.objects.only("code", "name").in_bulk(keys)
        shoppers = [rows[member].shopper for member in members]
        return Suggestion(shoppers, 0, len(members), [shared[key] for key in keys if key in shared])

    return [suggestion(members) for members in islice(circles_by_taste(liking, size), most)]


def _group_of(catalog: Catalog, members: Sequence[int]) -> ShoppingGroup | None:
    """The group that these very shoppers already form: a second click makes no second one."""
    candidates = catalog.groups.filter(members__shopper__in=members[:1])
    return next((g for g in candidates if set(g.members.values_list("shopper", flat=True)) == set(members)), None)
