"""Keeping what shoppers have bought off their shelves, where the manager chose that.

A preference of 0 would not do: a friend's liking for the product could still bring it back.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence

from configurator.models import Catalog, Shopper, Status
from configurator.models.imports import Learning
from configurator.services.records import purchases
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
    kept = _kept(Catalog.objects.get(pk=catalog_id), shoppers)
    positions = {key: position for position, key in enumerate(product_ids)}
    spared = {rule.product for rule in tables.rules if rule.rule == "pin"}
    in_stock = {row.product for row in tables.catalog.rows if row.stock is None or row.stock > 0}
    demands, rules = _demands(tables, in_stock), []
    for row, shopper in enumerate(shoppers):
        liked = set(tables.preferences[[row]].nonzero()[1].tolist())
        bought = {positions[key] for key in kept[shopper.pk] if key in positions} - liked
        hidden = {tables.catalog.codes[position] for position in bought} - spared
        for products, needed in demands:
            if len(products) - len(hidden & products) < needed:
                hidden -= products
        rules += [
            RuleRow("hide", code, shopper=shopper.code)
            for code in sorted(hidden, key=tables.catalog.positions.__getitem__)
        ]
    return tuple(rules)


def _kept(catalog: Catalog, shoppers: Sequence[Shopper]) -> dict[int | None, list[int]]:
    """The products that each has bought and not returned, by an order or in a visit."""
    net: dict[int | None, dict[int, float]] = {shopper.pk: defaultdict(float) for shopper in shoppers}
    for shopper, amounts in catalog.histories.filter(shopper__in=shoppers).values_list("shopper", "amounts"):
        for product, quantity, _ in history.amounts_in(amounts).tolist():
            net[shopper][product] += 1.0 if math.isnan(quantity) else quantity
    for buyer, line in purchases.not_in_orders(catalog, [shopper.code for shopper in shoppers]):
        net[buyer][line.product] += line.quantity or 0
    return {shopper: [key for key, quantity in own.items() if quantity > NOTHING] for shopper, own in net.items()}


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
