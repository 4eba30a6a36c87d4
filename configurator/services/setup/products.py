"""Finding, adding, changing and deleting one product."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Left, Lower, NullIf
from django.db.models.lookups import Exact

from configurator.models import Catalog, Product
from configurator.services import activity, edits, limits, revisions
from configurator.services.errors import Refused
from configurator.tables.cells.text import is_link

FIELDS = (
    "code", "name", "category", "price", "cost", "value", "stock", "capacity", "image",
    "family", "brand", "sale_price", "url", "sale_from", "sale_to",
)  # fmt: skip
SUGGESTIBLE = ("category", "family")  # each has a mark, such as `family_suggested`


class Concern(NamedTuple):
    label: str
    condition: Q


CONCERNS = {
    "out-of-stock": Concern("Out of stock", Q(stock__lte=0)),
    "no-cost": Concern("No cost", Q(value=None, cost=None, price__isnull=False)),
    "no-price": Concern("No price", Q(value=None, price=None)),
    "loss": Concern("Sold at a loss", Q(value__lt=0) | Q(value=None, cost__gt=F("price"))),
}

_MARGIN = Coalesce("value", F("price") - F("cost"))
ORDERS: dict[str, Any] = {
    "name": Lower(Coalesce(NullIf("name", Value("")), "code", output_field=Product._meta.get_field("name"))),
    "category": Lower("category"),
    "price": F("price"),
    "cost": F("cost"),
    "margin": _MARGIN,
    "stock": F("stock"),
}

_SAFE_IMAGE = re.compile(r"https://[^\s/]|data:image/(png|jpeg|gif|webp|avif|svg\+xml)[;,]", re.IGNORECASE)


def search(products: QuerySet[Product], words: str) -> QuerySet[Product]:
    return products.filter(edits.matching(words, "name", "code", "category", "family", "brand"))


def within(category: str) -> Q:
    """In the category or beneath it. SQLite's `startswith` would ignore case."""
    parent = f"{category} > "
    return Q(category=category) | Q(Exact(Left("category", len(parent)), parent))


def ordered(products: QuerySet[Product], order: str) -> QuerySet[Product]:
    """By one of `ORDERS`, falling if it starts with a minus. Blanks come last either way."""
    key = ORDERS.get(order.removeprefix("-"))
    if key is None:
        return products
    return products.order_by((key.desc if order.startswith("-") else key.asc)(nulls_last=True), "pk")


def with_margins(products: QuerySet[Product]) -> QuerySet[Product]:
    """Adds `margin` and its share of the price, `margin_share`. Each is None where it would be a guess."""
    tiny = 1e-100  # PostgreSQL raises where a quotient is too large or too small for a float
    share = Case(
        When(price__lt=tiny, then=None),
        When(price__isnull=False, margin__range=(-tiny, tiny), then=0.0),
        default=F("margin") / F("price"),
    )
    return products.annotate(margin=_MARGIN).annotate(margin_share=share)


def shown_image(image: str) -> str:
    """The address if a page may load it, else "". Only the browser ever does."""
    return image if _SAFE_IMAGE.match(image) else ""


@transaction.atomic
def create(catalog: Catalog, user: User | None, **fields: Any) -> Product:
    limits.require_within(catalog.products.count() + 1, limits.MOST_PRODUCTS_IN_A_CATALOG, "products in a catalog")
    product = edits.insert(Product(catalog=catalog, **_checked(fields)), "code")
    edits.require_in_order(vars(product), "sale_from", "sale_to")
    _record(catalog, user, f"Added the product {product}")
    return product


@transaction.atomic
def update(product: Product, user: User | None, **fields: Any) -> Product:
    product, changes = edits.change(product, _checked(fields), "code")
    edits.require_in_order(vars(product), "sale_from", "sale_to")
    if corrected := {f"{name}_suggested": False for name in SUGGESTIBLE if name in changes}:
        product, _ = edits.change(product, corrected)
    if changes:
        _record(product.catalog, user, f"Changed {product}: {edits.in_words(changes)}")
    return product


@transaction.atomic
def delete(product: Product, user: User | None) -> None:
    """The rules that name it go too. Plans already made keep their own copy."""
    _record(product.catalog, user, f"Deleted the product {product}")
    product.delete()


def _checked(fields: Mapping[str, Any]) -> dict[str, Any]:
    values = edits.checked(Product, fields, FIELDS)
    edits.require_at_least(0, values, "price", "cost", "capacity", "sale_price")
    if values.get("url") and not is_link(values["url"]):
        raise Refused("The address must start with http:// or https://.", "url")
    return values


def _record(catalog: Catalog, user: User | None, text: str) -> None:
    revisions.catalog_changed(catalog)
    activity.record(catalog.store, user, text)
