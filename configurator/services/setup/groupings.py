"""A catalog's categories, families and brands, each as a whole: listing, renaming and merging them."""

from collections import Counter
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Count, Q, QuerySet, TextField, Value
from django.db.models.functions import Concat, Substr

from configurator.models import Catalog, Product
from configurator.models.lookups import folded
from configurator.services import activity, edits, revisions
from configurator.services.errors import Refused
from configurator.services.setup import products
from configurator.tables.catalog import with_parents
from configurator.wording import counted

PLURALS = {"category": "categories", "family": "families", "brand": "brands"}


def listed(catalog: Catalog, by: str, words: str = "") -> QuerySet[Any]:
    """The largest first. Each is its name, its number of products, and for how many of them it is only suggested."""
    named = catalog.products.exclude(**{by: ""}).filter(edits.matching(words, by)).values_list(by)
    suggested = Count("pk", filter=Q(**{f"{by}_suggested": True})) if by in products.SUGGESTIBLE else Value(0)
    return named.annotate(size=Count("pk"), suggested=suggested).order_by("-size", by)


def largest(catalog: Catalog, by: str, words: str = "", most: int = 500) -> list[tuple[str, int]]:
    """In alphabetical order, with the number of products in each. A category counts those beneath it."""
    sizes: Counter[str] = Counter()
    for name, size, _ in listed(catalog, by, words)[: most * 20]:
        sizes.update(dict.fromkeys(with_parents([name]) if by == "category" else [name], size))
    found = (entry for entry in sizes.most_common() if all(w in folded(entry[0]) for w in folded(words).split()))
    return sorted(list(found)[:most], key=lambda entry: entry[0].casefold())


def examples(catalog: Catalog, by: str, name: str, most: int = 4) -> list[str]:
    return [str(product) for product in catalog.products.filter(**{by: name}).only("code", "name")[:most]]


def suggested_counts(catalog: Catalog) -> dict[str, int]:
    return catalog.products.aggregate(
        **{f"in_a_{by}": Count("pk", filter=Q(**{f"{by}_suggested": True})) for by in products.SUGGESTIBLE}
    )


@transaction.atomic
def rename(catalog: Catalog, user: User | None, by: str, name: str, new_name: str) -> int:
    """A name that is in use merges the two, and a blank one dissolves it. Rules and subcategories follow."""
    new_name = edits.checked(Product, {by: new_name}, PLURALS)[by]
    covered = products.within(name) if by == "category" else Q(**{by: name})
    if not name or "\0" in name or not edits.locked(catalog).products.filter(covered).exists():
        raise Refused(f"The catalog has no such {by}.", "name")
    renamed = Concat(Value(new_name), Substr(by, len(name) + 1), output_field=TextField()) if new_name else ""
    if by != "family" and (rules := catalog.rules.filter(covered)).exists():
        if not new_name:
            raise Refused(f"A rule names the {by} {name}. Remove the rule first.", "new_name")
        rules.update(**{by: renamed})
    accepted = {f"{by}_suggested": False} if by in products.SUGGESTIBLE else {}
    count = catalog.products.filter(covered).update(**{by: renamed}, **accepted)
    if new_name != name:
        revisions.catalog_changed(catalog)
        change = f"{edits.quoted(name)} to {edits.quoted(new_name)}"
        activity.record(catalog.store, user, f"Renamed the {by} {change}, for {counted(count, 'product')}")
    return count


@transaction.atomic
def accept_suggestions(catalog: Catalog, user: User | None, by: str) -> int:
    """They lose their mark. No plan changes."""
    if by not in products.SUGGESTIBLE:
        raise Refused(f"Only {' and '.join(PLURALS[each] for each in products.SUGGESTIBLE)} are suggested.", "by")
    if count := catalog.products.filter(**{f"{by}_suggested": True}).update(**{f"{by}_suggested": False}):
        activity.record(catalog.store, user, f"Accepted the suggested {by} of {counted(count, 'product')}")
    return count
