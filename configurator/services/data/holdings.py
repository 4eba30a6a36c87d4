"""How many rows a store holds of each table."""

from django.db.models import Sum
from django.db.models.functions import Length

from configurator.models import Catalog, Layout, Store
from configurator.services.data import exports
from configurator.services.setup import friendships, tastes


def holdings(store: Store, catalog: Catalog | None, layout: Layout | None) -> dict[str, int]:
    counts = {
        "shoppers": store.shoppers.count(),
        "friendships": friendships.of_store(store).count(),
        "slots": layout.slots.count() if layout else 0,
    }
    if catalog is None:
        return counts | dict.fromkeys(("products", "history", "preferences", "rules"), 0)
    return counts | {
        "products": catalog.products.count(),
        "history": catalog.histories.aggregate(all=Sum("lines", default=0))["all"],
        "preferences": catalog.tastes.aggregate(all=Sum(Length("given"), default=0))["all"] // tastes.RECORD.itemsize,
        "rules": len(exports.rules_of(catalog, layout)),
    }
