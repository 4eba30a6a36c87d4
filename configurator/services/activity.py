"""The log of who changed and published what."""

from collections.abc import Iterable

from django.contrib.auth.models import User

from configurator.models import Activity, Shopper, Store


def latest(store: Store) -> int | None:
    """Every change to a store is logged, so this moves whenever one is made."""
    return store.activity.values_list("pk", flat=True).first()


def record(store: Store, user: User | None, text: str, *, naming: Iterable[Shopper | None] = ()) -> None:
    """`naming` lists the shoppers whom the text names, so that erasing one finds it."""
    entry = Activity.objects.create(store=store, username=user.get_username() if user else "", text=text)
    if shoppers := [shopper for shopper in naming if shopper]:
        entry.shoppers.add(*shoppers)
