"""Finding, adding and changing one shopper. Erasing one is in services/erasure.py."""

from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import QuerySet

from configurator.models import GroupMember, RunInputs, Shopper, Store
from configurator.services import activity, edits
from configurator.services.errors import Refused

FIELDS = ("code", "name")


def search(shoppers: QuerySet[Shopper], words: str) -> QuerySet[Shopper]:
    return shoppers.filter(edits.matching(words, "name", "code"))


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
