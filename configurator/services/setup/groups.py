"""Shopping groups and their members."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import GroupMember, Shopper, ShoppingGroup, Store
from configurator.services import activity, edits, limits, revisions
from configurator.services.errors import Refused
from configurator.services.setup import friendships, layouts, stores, usage
from configurator.wording import counted

FIELDS = ("name", "catalog", "layout", "settings", "own_friendships", "all_friends")

Shoppers = Iterable[Shopper | int]

_NO_PART_OF_A_PLAN = {"name", "layout"}


@transaction.atomic
def create(store: Store, user: User | None, name: str, *, members: Shoppers = (), **fields: Any) -> ShoppingGroup:
    """Where the store has no friend list, the members all count as friends unless the caller says otherwise."""
    ids = _ids(members)
    if fields.get("all_friends") is None:
        fields["all_friends"] = not ("own_friendships" in fields or friendships.of_store(store).exists())
    fields["catalog"] = fields.get("catalog") or stores.main_catalog(store)
    group = edits.insert(ShoppingGroup(store=store, **_checked(store, fields | {"name": name})), "name")
    _add(group, ids)
    activity.record(store, user, f"Created the group {group} with {counted(len(ids), 'member')}")
    return group


@transaction.atomic
def update(group: ShoppingGroup, user: User | None, **fields: Any) -> ShoppingGroup:
    group, changes = edits.change(group, _checked(group.store, fields), "name")
    if "all_friends" in changes and group.all_friends:
        friendships.befriend_everyone(group, list(group.members.values_list("shopper", flat=True)))
    if changes.keys() - _NO_PART_OF_A_PLAN:
        revisions.group_changed(group)
    if changes:
        before, after = changes.pop("settings", ({}, {}))
        for name in sorted(before.keys() | after.keys()):
            if before.get(name) != after.get(name):
                changes[name] = before.get(name), after.get(name)
        activity.record(group.store, user, f"Changed the group {group}: {edits.in_words(changes)}")
    return group


@transaction.atomic
def give_starter_layout(group: ShoppingGroup, user: User | None) -> bool:
    """So that it can be planned, where there are products but the store has no layout. Says whether it built one."""
    if group.store.layouts.exists() or not group.catalog.products.exists():
        return False
    update(group, user, layout=layouts.create_starter(group.store, user))
    return True


@transaction.atomic
def delete(group: ShoppingGroup, user: User | None) -> None:
    """Its shoppers stay. So do its plans, to be read, but they are no longer published."""
    usage.release(group)
    activity.record(group.store, user, f"Deleted the group {group}")
    group.delete()


@transaction.atomic
def add_members(group: ShoppingGroup, user: User | None, shoppers: Shoppers) -> int:
    """Returns how many were not members already."""
    group = edits.locked(group)
    present = set(group.members.values_list("shopper", flat=True))
    if newcomers := [shopper for shopper in _ids(shoppers) if shopper not in present]:
        _add(group, newcomers)
        _record(group, user, "Added {} to", newcomers)
    return len(newcomers)


@transaction.atomic
def remove_members(group: ShoppingGroup, user: User | None, shoppers: Shoppers) -> int:
    """Returns how many were members."""
    group = edits.locked(group)
    if leavers := list(set(group.members.values_list("shopper", flat=True)).intersection(_ids(shoppers))):
        group.members.filter(shopper__in=leavers).delete()
        if group.all_friends:
            friendships.befriend_everyone(group, [])
        _record(group, user, "Removed {} from", leavers)
    return len(leavers)


def _checked(store: Store, fields: Mapping[str, Any]) -> dict[str, Any]:
    values = edits.checked(ShoppingGroup, fields, FIELDS)
    if "catalog" in values and values["catalog"] is None:
        raise Refused("A group needs a catalog.", "catalog")
    for name in ("catalog", "layout"):
        if values.get(name) and values[name].store_id != store.pk:
            raise Refused(f"That {name} is not in this store.", name)
    if "settings" in values:
        if not isinstance(values["settings"], Mapping):
            raise Refused("The settings must be names with values.", "settings")
        in_force = stores.settings_for(store, values["settings"]).as_dict()
        # A store can have a family cap, which a null lifts. Any other null says no more than leaving it out.
        given = (name for name, value in values["settings"].items() if value is not None or name == "max_per_family")
        values["settings"] = {name: in_force[name] for name in given}
    if values.get("all_friends"):
        values["own_friendships"] = True
    elif values.get("own_friendships") is False:
        values["all_friends"] = False
    return values


def _ids(shoppers: Shoppers) -> list[int]:
    return list(dict.fromkeys(shopper if isinstance(shopper, int) else shopper.pk for shopper in shoppers))


def _add(group: ShoppingGroup, newcomers: list[int]) -> None:
    size = group.members.count() + len(newcomers)
    limits.require_within(size, limits.MOST_SHOPPERS_IN_A_GROUP, "shoppers in a group", "members")
    if group.store.shoppers.filter(pk__in=newcomers).count() < len(newcomers):
        raise Refused("One of those shoppers is not in this store.", "members")
    GroupMember.objects.bulk_create(GroupMember(group=group, shopper_id=shopper) for shopper in newcomers)
    if group.all_friends:
        friendships.befriend_everyone(group, newcomers)


def _record(group: ShoppingGroup, user: User | None, phrase: str, ids: list[int]) -> None:
    revisions.group_changed(group)
    named = Shopper.objects.get(pk=ids[0]) if len(ids) == 1 else None
    who = named or counted(len(ids), "shopper")
    activity.record(group.store, user, f"{phrase.format(who)} {group}", naming=[named])
