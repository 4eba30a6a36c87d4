"""Opening, changing and closing a store."""

from collections.abc import Mapping
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone

from configurator.models import Catalog, Membership, Product, Publication, Role, Store
from configurator.services import access, activity, bulk, revisions
from configurator.services.errors import Refused
from solvers import Settings
from solvers.settings import InvalidSetting

FIRST_CATALOG = "Catalog"

# What a store made in the pages starts with.
SHELF_LIMITS: dict[str, Any] = {"one_category_per_section": True, "max_per_family": 1}
SETTINGS = ("social_weight", *SHELF_LIMITS)  # those that a store has too


@transaction.atomic
def create(owner: User, name: str, **fields: Any) -> Store:
    store = Store.objects.create(name=name, **fields)
    Membership.objects.create(store=store, user=owner, role=Role.OWNER)
    activity.record(store, owner, "Created the store")
    return store


@transaction.atomic
def update(store: Store, user: User | None, **fields: Any) -> Store:
    stored = Store.objects.select_for_update(no_key=True).get(pk=store.pk)
    changes = {name: value for name, value in fields.items() if getattr(stored, name) != value}
    if changes and stored.nightly == Store.Nightly.OFF and stored.keep_days is None:
        Store.objects.filter(pk=store.pk).update(scheduled_since=timezone.now())
    for name, value in changes.items():
        activity.record(
            stored, user, f"Changed the store's {name.replace('_', ' ')} from {getattr(stored, name)} to {value}"
        )
        setattr(stored, name, value)
    stored.save(update_fields=list(changes))
    if inherited := [name for name in SETTINGS if name in changes]:
        revisions.groups_changed(stored.groups.exclude(settings__has_keys=inherited))
    return stored


@transaction.atomic
def delete(store: Store) -> None:
    access.owned(store, Publication).delete()  # they would keep their runs
    bulk.delete_all(store.shoppers.all())
    bulk.delete_all(access.owned(store, Product))
    store.delete()


def main_catalog(store: Store) -> Catalog:
    """The catalog that is meant when none is named: the oldest, or a new one."""
    return store.catalogs.first() or store.catalogs.get_or_create(name=FIRST_CATALOG)[0]


def settings_for(store: Store, *layers: Mapping[str, Any]) -> Settings:
    """The store's own settings under each layer in turn: a group's settings, then a run's overrides."""
    values: dict[str, Any] = {name: getattr(store, name) for name in SETTINGS}
    for layer in layers:
        values |= layer
    try:
        return Settings.from_dict(values)
    except InvalidSetting as error:
        raise Refused(str(error), field=f"settings.{error.name}" if error.name in values else "settings") from None
