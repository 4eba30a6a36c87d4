"""Where a plan's profit comes from, what it may sell out of, and how well it serves each shopper."""

from dataclasses import astuple, dataclass, fields
from typing import Literal, get_args

import numpy as np

from configurator.charts.tags import ALONE
from configurator.services.reports.plans import OpenPlan, Person
from configurator.tables.writing import csv_bytes
from solvers import EMPTY
from solvers.analysis import Line, expected_profit, metrics

By = Literal["product", "category", "slot", "shopper"]
BREAKDOWNS: tuple[By, ...] = get_args(By)
_DECIMALS = 6  # in a download, where 0.7020000000000002 would only be noise


@dataclass(frozen=True)
class Earning:
    """In the plan's measure, with every view opened."""

    code: str
    name: str
    personal: float
    social: float
    total: float
    share: float | None  # of the whole plan's; None where that earns 0 or less
    units: float  # expected purchases
    stock: float | None  # of a product, where it is tracked

    @property
    def above_stock(self) -> bool:
        return self.stock is not None and self.units > max(self.stock, 0)


@dataclass(frozen=True)
class Regret:
    shopper: Person
    regret: float  # the share of their ideal walk that they miss
    alone: float  # the share of the slots at which they are


def earnings(opened: OpenPlan) -> dict[By, list[Earning]]:
    """Slots are in walking order, and the others the best first."""
    problem = opened.tables.problem
    profit = expected_profit(problem, opened.plan, opened.figures.conversion)
    # A catalog without prices is shown in points of score, which the conversion does not touch.
    scale = opened.amount_per_score * float(problem.slot_weights.mean()) / profit.conversion
    whole = sum(line.total for line in profit.by_slot)

    def earning(line: Line, name: str) -> Earning:
        amounts = line.personal * scale, line.social * scale, line.total * scale
        return Earning(line.name, name, *amounts, line.total / whole if whole > 0 else None, line.units, line.stock)

    positions = opened.tables.catalog.positions
    by_shopper = [earning(line, person.label) for line, person in zip(profit.by_shopper, opened.people, strict=True)]
    return {
        "product": [earning(line, opened.item(positions[line.name]).name) for line in profit.by_product],
        "category": [earning(line, line.name or "No category") for line in profit.by_category],
        "slot": [earning(line, line.name) for line in profit.by_slot],
        "shopper": sorted(by_shopper, key=lambda each: -each.total),
    }


def as_csv(opened: OpenPlan, by: By) -> bytes:
    lines = map(astuple, earnings(opened)[by])
    rows = ([round(cell, _DECIMALS) if isinstance(cell, float) else cell for cell in line] for line in lines)
    return csv_bytes([by, *(field.name for field in fields(Earning)[1:])], rows)


def above_stock(opened: OpenPlan) -> list[Earning]:
    """The products that one visit is expected to buy more of than there was in stock."""
    if np.isinf(opened.tables.catalog.stock[opened.plan[opened.plan != EMPTY]]).all():
        return []
    return [earning for earning in earnings(opened)["product"] if earning.above_stock]


def regrets(opened: OpenPlan) -> list[Regret]:
    """The worst served first."""
    missed = metrics(opened.tables.problem, opened.plan).regrets
    alone = (opened.tags == ALONE).mean(axis=1).tolist()
    return sorted(map(Regret, opened.people, missed, alone), key=lambda each: -each.regret)
