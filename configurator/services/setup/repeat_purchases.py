"""Keeping what shoppers have bought off their shelves, where the manager chose that.

A preference of 0 would not do: a friend's liking for the product could still bring it back.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from configurator.models import Shopper, Status
from configurator.models.imports import History, Learning
from configurator.services.setup import history
from configurator.tables.catalog import CatalogTable
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import ProductRow, RuleRow
from solvers.learning import NOTHING


def rules_against_repeats(
    catalog_id: int, shoppers: Sequence[Shopper], product_ids: Sequence[int], tables: ProblemTables
) -> tuple[RuleRow, ...]:
    """`shoppers` and `product_ids` run parallel to the tables' rows.

    They yield to the user's word (a pin, or a preference above 0), and wherever too little would be left to show.
    """
    learnings = Learning.objects.filter(catalog=catalog_id, status=Status.FINISHED)
    if learnings.values_list("show_bought", flat=True).first() is not False:
        return ()
    histories = dict(History.objects.filter(catalog=catalog_id, shopper__in=shoppers).values_list("shopper", "amounts"))
    positions = {key: position for position, key in enumerate(product_ids)}
    spared = {rule.product for rule in tables.rules if rule.rule == "pin"}
    in_stock, rules = _in_stock_by_category(tables.catalog), []
    for row, shopper in enumerate(shoppers):
        liked = set(tables.preferences[[row]].nonzero()[1].tolist())
        bought = {positions[key] for key in _kept(histories.get(shopper.pk, b"")) if key in positions} - liked
        products = [tables.catalog.rows[position] for position in sorted(bought)]
        hidden = _leaving_enough([product for product in products if product.product not in spared], in_stock, tables)
        rules += [RuleRow("hide", product.product, shopper=shopper.code) for product in hidden]
    return tuple(rules)


def _kept(amounts: bytes | memoryview) -> Iterator[int]:
    net: dict[int, float] = defaultdict(float)
    for product, quantity, _ in history.amounts_in(amounts).tolist():
        net[product] += 1.0 if math.isnan(quantity) else quantity
    return (product for product, quantity in net.items() if quantity > NOTHING)


def _in_stock_by_category(catalog: CatalogTable) -> Counter[str]:
    return Counter(category for category, stock in zip(catalog.categories, catalog.stock, strict=True) if stock > 0)


def _leaving_enough(bought: list[ProductRow], in_stock: Counter[str], tables: ProblemTables) -> list[ProductRow]:
    left = in_stock - Counter(product.category for product in bought)
    if left.total() < 2 * len(tables.slots):
        return []
    demanded = Counter(rule.category for rule in tables.rules if rule.rule == "only")
    for rule in tables.rules:
        if rule.rule == "only" and not rule.slot:
            demanded[rule.category] = len(tables.slots)
    return [product for product in bought if left[product.category] >= demanded[product.category]]
