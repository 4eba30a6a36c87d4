"""Finding, adding, changing and deleting products."""

import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from django.contrib.auth.models import User
from django.db import transaction
from django.db.models import Case, Count, DateField, Expression, F, Q, QuerySet, Value, When
from django.db.models.functions import Coalesce, Left, Lower, NullIf
from django.db.models.lookups import Exact
from django.utils import timezone

from configurator.models import Catalog, Product
from configurator.services import activity, bulk, edits, limits, revisions
from configurator.services.errors import Refused
from configurator.tables.cells.text import is_link
from configurator.wording import counted

FIELDS = (
    "code", "name", "category", "price", "cost", "value", "stock", "capacity", "image",
    "family", "brand", "sale_price", "url", "sale_from", "sale_to",
)  # fmt: skip
SUGGESTIBLE = ("category", "family")  # each has a mark, such as `family_suggested`
SET_TOGETHER = ("category", "family", "brand", "cost")
LOW_STOCK = 5


class _Today(Expression):
    """Read when the query runs, since these expressions are built once."""

    output_field = DateField()

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return compiler.compile(Value(timezone.localdate()))


_ON_SALE = (
    Q(price__isnull=False, sale_price__isnull=False)
    & (Q(sale_from=None) | Q(sale_from__lte=_Today()))
    & (Q(sale_to=None) | Q(sale_to__gte=_Today()))
)
_SELLING_PRICE = Case(When(_ON_SALE, then="sale_price"), default="price")


class Concern(NamedTuple):
    label: str
    condition: Q


CONCERNS = {
    "out-of-stock": Concern("Out of stock", Q(stock__lte=0)),
    "no-cost": Concern("No cost", Q(value=None, cost=None, price__isnull=False)),
    "no-price": Concern("No price", Q(value=None, price=None)),
    "loss": Concern("Sold at a loss", Q(value__lt=0) | Q(value=None, cost__gt=_SELLING_PRICE)),
    "low-stock": Concern("Nearly out of stock", Q(stock__gt=0, stock__lte=LOW_STOCK)),
    "on-sale": Concern("On sale today", _ON_SALE),
}

_MARGIN = Coalesce("value", _SELLING_PRICE - F("cost"))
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
    """Adds today's `selling_price`, the `margin` and its share of that, `margin_share`. None would be a guess."""
    tiny = 1e-100  # PostgreSQL raises where a quotient is too large or too small for a float
    share = Case(
        When(selling_price__lt=tiny, then=None),
        When(price__isnull=False, margin__range=(-tiny, tiny), then=0.0),
        default=F("margin") / F("selling_price"),
    )
    return products.annotate(selling_price=_SELLING_PRICE, margin=_MARGIN).annotate(margin_share=share)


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


@transaction.atomic
def update_many(chosen: QuerySet[Product], user: User | None, **fields: Any) -> int:
    """Sets some of SET_TOGETHER, and says for how many products."""
    if not fields:
        raise Refused(f"Give a value for one of {', '.join(SET_TOGETHER)}.", "products")
    values = _checked(edits.checked(Product, fields, SET_TOGETHER))
    words = ", ".join(f"{name} to {edits.quoted(value)}" for name, value in values.items())
    count = _record_each(chosen, user, lambda size: f"Set {words} for {counted(size, 'product')}")
    chosen.update(**values, **{f"{name}_suggested": False for name in SUGGESTIBLE if name in values})
    return count


@transaction.atomic
def delete_many(chosen: QuerySet[Product], user: User | None) -> int:
    count = _record_each(chosen, user, lambda size: f"Deleted {counted(size, 'product')}")
    bulk.delete_all(chosen)
    return count


def _record_each(chosen: QuerySet[Product], user: User | None, words: Callable[[int], str]) -> int:
    sizes = dict(chosen.order_by().values_list("catalog").annotate(Count("pk")))
    for catalog in Catalog.objects.filter(pk__in=sizes):
        _record(catalog, user, words(sizes[catalog.pk]))
    return sum(sizes.values())


def _checked(fields: Mapping[str, Any]) -> dict[str, Any]:
    values = edits.checked(Product, fields, FIELDS)
    edits.require_at_least(0, values, "price", "cost", "capacity", "sale_price")
    if values.get("url") and not is_link(values["url"]):
        raise Refused("The address must start with http:// or https://.", "url")
    return values


def _record(catalog: Catalog, user: User | None, text: str) -> None:
    revisions.catalog_changed(catalog)
    activity.record(catalog.store, user, text)
