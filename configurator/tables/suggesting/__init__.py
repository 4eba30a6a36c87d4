"""Families and categories for products that have none, from their names alone."""

from collections.abc import Sequence

from configurator.tables.rows import ProductRow
from configurator.tables.suggesting.categories import suggest_categories
from configurator.tables.suggesting.families import suggest_families
from configurator.tables.suggesting.names import parse_name


def suggest(
    names: Sequence[str], categories: Sequence[str] = (), families: Sequence[str] = ()
) -> tuple[list[str], list[str]]:
    """The category and the family of each name. Those that are given are kept, and like products join them.

    A product with no near substitute has no family.
    """
    parsed = list(map(parse_name, names))
    blanks = [""] * len(parsed)
    return suggest_categories(parsed, categories or blanks), suggest_families(parsed, families or blanks)


def with_suggestions(rows: Sequence[ProductRow]) -> list[ProductRow]:
    """Where there are no names, there is nothing to go by."""
    if not any(row.name for row in rows):
        return list(rows)
    found = suggest(*([getattr(row, name) for row in rows] for name in ("name", "category", "family")))
    return [row._replace(category=category, family=family) for row, category, family in zip(rows, *found, strict=True)]
