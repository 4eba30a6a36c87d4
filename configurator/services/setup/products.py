"""Finding, adding, changing and deleting one product."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Case, F, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Lower, NullIf

from configurator.models import Catalog, Product
from configurator.services import activity, edits, limits, revisions

FIELDS = ("code", "name", "category", "price", "cost", "value", "stock", "capacity", "image")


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
    return products.filter(edits.matching(words, "name", "code", "category"))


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
    _record(catalog, user, f"Added the product {product}")
    return product


@transaction.atomic
def update(product: Product, user: User | None, **fields: Any) -> Product:
    product, changes = edits.change(product, _checked(fields), "code")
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
    edits.require_at_least(0, values, "price", "cost", "capacity")
    return values


def _record(catalog: Catalog, user: User | None, text: str) -> None:
    revisions.catalog_changed(catalog)
    activity.record(catalog.store, user, text)
