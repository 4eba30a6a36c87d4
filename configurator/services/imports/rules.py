"""Rules for all of a catalog's groups. The whole row is the key, so a rule is added or already there."""

from functools import partial

from configurator.models import Rule
from configurator.services import revisions
from configurator.services.data import exports, problems
from configurator.services.imports.draft import Draft
from configurator.services.imports.incoming import Change, Incoming
from configurator.tables.catalog import with_parents


def compare(incoming: Incoming) -> Change:
    catalog, layout = incoming.catalog, incoming.layout
    products, shoppers = incoming.product_keys(), incoming.shopper_keys()
    slots = dict(layout.slots.values_list("code", "pk")) if layout else {}
    categories = with_parents(catalog.products.values_list("category", flat=True) if catalog else ())
    brands = set(catalog.products.values_list("brand", flat=True) if catalog else ())
    known = {
        "product": (products, "The catalog has no such product."),
        "category": (categories, "No product in the catalog has this category."),
        "brand": (brands, "No product in the catalog has this brand."),
        "shopper": (shoppers, "The store has no such shopper."),
        "slot": (slots, f"The layout {layout} has no such slot." if layout else "The store has no layout yet."),
    }
    stored = set(exports.rules_of(catalog, layout)) if catalog else set()
    change, added = Change(), []
    for number, row in incoming.numbered():
        unknown = [name for name, (names, _) in known.items() if getattr(row, name) and getattr(row, name) not in names]
        if unknown and row not in stored:
            change.skipped.add(incoming.fault(number, unknown[0], getattr(row, unknown[0]), known[unknown[0]][1]))
        elif change.count(row if row in stored else None, row):
            added.append(row)

    def prepare(draft: Draft) -> None:
        target = incoming.catalog_in(draft)
        fields = (problems.rule_fields(row, products, shoppers, slots) for row in added)
        draft.create(Rule, ({"catalog": target, **each} for each in fields))
        draft.then(partial(revisions.groups_changed, target.groups.all()))

    change.prepare = prepare
    return change
