"""Finding, adding and changing one shopper. Erasing one is in services/erasure.py."""

from collections.abc import Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from configurator.models import Catalog, GroupMember, RunInputs, Shopper, Store
from configurator.models.imports import History
from configurator.services import activity, edits
from configurator.services.errors import Refused
from configurator.services.setup import preferences
from configurator.wording import counted, listed

FIELDS = ("code", "name")


def search(shoppers: QuerySet[Shopper], words: str) -> QuerySet[Shopper]:
    return shoppers.filter(edits.matching(words, "name", "code"))


def sketches(shoppers: Sequence[Shopper], catalog: Catalog | None) -> dict[int, str]:
    """A line on each, by key, to tell apart those who are known only by a customer number."""
    favourites = preferences.favourites(shoppers, catalog, most=2) if catalog else {}
    lines = dict(History.objects.filter(catalog=catalog, shopper__in=shoppers).values_list("shopper", "lines"))

    def sketch(shopper: Shopper) -> str:
        own = [
            str(product)
            for product, taste in favourites.get(shopper.pk, ())
            if taste.source != "popular" and taste.preference
        ]
        orders = counted(lines[shopper.pk], "order line") if shopper.pk in lines else ""
        return " · ".join(filter(None, [shopper.name and shopper.code, orders, f"likes {listed(own)}" if own else ""]))

    return {shopper.pk: sketch(shopper) for shopper in shoppers}


@transaction.atomic
def create(store: Store, user: User | None, **fields: Any) -> Shopper:
    shopper = edits.insert(Shopper(store=store, **edits.checked(Shopper, fields, FIELDS)), "code")
    activity.record(store, user, f"Added the shopper {shopper}", naming=[shopper])
    return shopper


@transaction.atomic
def update(shopper: Shopper, user: User | None, **fields: Any) -> Shopper:
    shopper, changes = edits.change(shopper, edits.checked(Shopper, fields, FIELDS), "code")
    if "code" in changes and RunInputs.objects.filter(shoppers=shopper).exists():
        raise Refused("Plans know this shopper by their code, so it can no longer be changed.", "code")
    if "name" in changes:
        GroupMember.objects.filter(shopper=shopper).update(name=None)
    if changes:
        activity.record(shopper.store, user, f"Changed the {' and '.join(changes)} of {shopper}", naming=[shopper])
    return shopper
