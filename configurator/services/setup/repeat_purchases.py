"""Keeping what shoppers have bought off their shelves, where the manager chose that.

A preference of 0 would not do: a friend's liking for the product could still bring it back.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from configurator.models import Shopper, Status
from configurator.models.imports import History, Learning
from configurator.services.setup import history, relaxations
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import RuleRow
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
    in_stock = {row.product for row in tables.catalog.rows if row.stock is None or row.stock > 0}
    demands, rules = _demands(tables, in_stock), []
    for row, shopper in enumerate(shoppers):
        liked = set(tables.preferences[[row]].nonzero()[1].tolist())
        bought = {positions[key] for key in _kept(histories.get(shopper.pk, b"")) if key in positions} - liked
        hidden = {tables.catalog.codes[position] for position in bought} - spared
        for products, needed in demands:
            if len(products) - len(hidden & products) < needed:
                hidden -= products
        rules += [
            RuleRow("hide", code, shopper=shopper.code)
            for code in sorted(hidden, key=tables.catalog.positions.__getitem__)
        ]
    return tuple(rules)


def _kept(amounts: bytes | memoryview) -> Iterator[int]:
    net: dict[int, float] = defaultdict(float)
    for product, quantity, _ in history.amounts_in(amounts).tolist():
        net[product] += 1.0 if math.isnan(quantity) else quantity
    return (product for product, quantity in net.items() if quantity > NOTHING)


def _demands(tables: ProblemTables, in_stock: set[str]) -> list[tuple[set[str], int]]:
    """Sets of products, each with how many of them a shopper must be left."""
    needed: Counter[RuleRow] = Counter()
    for rule in tables.rules:
        if rule.rule in ("only", "at-least"):
            subject = RuleRow("only", rule.product, rule.category, brand=rule.brand)
            needed[subject] += rule.count or (1 if rule.slot else len(tables.slots))
    return [(in_stock, 2 * len(tables.slots))] + [
        (in_stock.intersection(row.product for row in tables.catalog.rows if relaxations.names(subject, row)), count)
        for subject, count in needed.items()
    ]
