"""A plan for a visitor whom nobody knows, which a shop can have before it has any orders or shoppers."""

from django.contrib.auth.models import User
from django.db import transaction

from configurator.models import Catalog, Run, ShoppingGroup
from configurator.services import edits
from configurator.services.errors import Refused
from configurator.services.planning import runs
from configurator.services.setup import groups, layouts

SHOPPER_CODE = "house-shelf"


def start(catalog: Catalog, user: User | None, options: runs.RunOptions) -> Run:
    group = _house_group(catalog, user)
    assert group.layout is not None
    return runs.start(group, group.layout, user, options)


@transaction.atomic
def _house_group(catalog: Catalog, user: User | None) -> ShoppingGroup:
    """A group of one shopper with no tastes, who stands for any visitor."""
    store = edits.locked(catalog).store
    if not catalog.products.exists():
        raise Refused("There are no products yet. Import some, then plan.", "catalog")
    visitor = store.shoppers.get_or_create(code=SHOPPER_CODE, defaults={"name": "Any visitor"})[0]
    group = catalog.groups.filter(members__shopper=visitor).first()
    if group is None:
        name = f"House shelf of {catalog}"[:200] if store.groups.filter(name="House shelf").exists() else "House shelf"
        group = groups.create(store, user, name, members=[visitor], catalog=catalog)
    if group.layout is None:
        group = groups.update(group, user, layout=store.layouts.first() or layouts.create_starter(store, user))
    return group
