"""Strengths for the friendships that the user gave none."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np
from django.db.models import QuerySet
from scipy.sparse import csr_array

from configurator.chunking import chunks
from configurator.models import Catalog, Friendship, ShoppingGroup
from configurator.models.imports import Learning
from configurator.services import bulk, revisions
from configurator.services.setup import stored_preferences
from solvers.learning import closeness_of, friendship_strengths

PreferencesOf = Callable[[list[int]], csr_array]  # a row for each of these shoppers' keys
Strengths = list[tuple[float, int, int]]  # the strength, the friendship's key and its shopper's


def in_force(friendships: QuerySet[Friendship]) -> dict[tuple[int, int], float | None]:
    """The strengths that a plan with just these friendships uses, by the two shoppers' keys. None if unknown.

    Estimates are scaled among the friends who are there, or else a popular shopper would hardly notice any of them.
    """
    rows = list(friendships.values_list("shopper", "friend", "strength", "learned_strength"))
    estimates = {(u, v): learned for u, v, given, learned in rows if given is None and learned is not None}
    scaled = friendship_strengths(np.array([u for u, _ in estimates]), np.array(list(estimates.values())))
    return {(u, v): given for u, v, given, _ in rows} | dict(zip(estimates, scaled.tolist(), strict=True))


def learn_for_group(group: ShoppingGroup) -> None:
    """The caller marks the plans."""
    save(changes_in(group))


def changes_in(group: ShoppingGroup, after: Learning | None = None) -> Strengths:
    """For a group's own friendships, from its members' preferences as they are, or as a learning will leave them."""
    return changes(Friendship.objects.filter(group=group), partial(_stored_preferences, group.catalog, after))


def changes(friendships: QuerySet[Friendship], preferences_of: PreferencesOf) -> Strengths:
    """The learned strengths that differ from those stored, on one list of friends."""
    stored = list(friendships.values_list("shopper", "friend", "pk", "learned_strength"))
    if not stored:
        return []
    shoppers, pairs = np.unique([row[:2] for row in stored], return_inverse=True)
    strengths = closeness_of(pairs.reshape(-1, 2), preferences_of(shoppers.tolist())).tolist()
    return [(new, key, shopper) for (shopper, _, key, old), new in zip(stored, strengths, strict=True) if new != old]


def save(strengths: Strengths) -> None:
    bulk.update(Friendship, ["learned_strength"], (row[:2] for row in strengths))


def mark_plans(shoppers: Iterable[int]) -> None:
    """These shoppers' friendships on the store's friend list have changed."""
    for chunk in chunks(shoppers):
        revisions.groups_changed(ShoppingGroup.objects.filter(own_friendships=False, members__shopper__in=chunk))


def prepared_marks(shoppers: Iterable[int]) -> bulk.Write:
    """As `mark_plans`, for the groups that they are in now."""
    return revisions.prepared_for(shoppers, ShoppingGroup.objects.filter(own_friendships=False))


def _stored_preferences(catalog: Catalog, after: Learning | None, shoppers: list[int]) -> csr_array:
    rows = list(catalog.preferences.filter(shopper__in=shoppers))
    for row in rows:
        row.next_is_in_force |= after is not None and row.next_learning_id == after.pk
    stored, nothing = {row.shopper_id: stored_preferences.own(row) for row in rows}, stored_preferences.records([], [])
    return stored_preferences.as_matrix([stored.get(shopper, nothing) for shopper in shoppers])[1]
