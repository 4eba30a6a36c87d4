"""What a merchandiser would want to know before publishing a plan. Stock and margins are as they are now."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
from django.db.models import Q

from configurator.chunking import chunks
from configurator.models import Product, Run, Status
from configurator.models.imports import Learning
from configurator.services.reports import breakdowns
from configurator.services.reports.plans import OpenPlan
from configurator.services.setup import products
from configurator.wording import counted
from solvers import EMPTY

Kind = Literal["out-of-date", "early", "skipped-rule", "loss", "low-stock", "weak-tastes"]

BETTER_THAN_BEST_SELLERS = 1.01  # the recall of learned tastes over theirs, below which they are no better


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    products: tuple[Product, ...] = ()

    @property
    def codes(self) -> list[str]:
        return [product.code for product in self.products]


def before_publishing(opened: OpenPlan) -> list[Finding]:
    """The gravest first. None of them stops a plan from being published."""
    return [*_of_the_run(opened.run), *_of_the_products(opened), *_of_the_tastes(opened.run)]


def _of_the_run(run: Run) -> Iterator[Finding]:
    if Run.objects.with_freshness().filter(pk=run.pk, out_of_date=True).exists():
        yield Finding("out-of-date", "The plan is out of date, so it may break a rule or show what is out of stock.")
    if run.is_early:
        yield Finding("early", f"The plan has the rules and sale prices that start on {run.holds_from}, not today's.")
    if run.without_rule:
        yield Finding("skipped-rule", "The plan leaves out a rule, to show what that rule costs.")
    yield from (Finding("skipped-rule", each["message"]) for each in run.warnings if each["kind"] == "skipped-rule")


def _of_the_products(opened: OpenPlan) -> Iterator[Finding]:
    if opened.run.group is None:
        return
    catalog, stored = (
        opened.tables.catalog,
        Product.objects.filter(catalog=opened.run.group.catalog_id).defer("variants"),
    )
    shown = np.unique(opened.plan[opened.plan != EMPTY]).tolist()

    def among_shown(codes: list[str], condition: Q) -> tuple[Product, ...]:
        return tuple(product for chunk in chunks(codes) for product in stored.filter(condition, code__in=chunk))

    codes = [catalog.codes[product] for product in shown]
    losing = among_shown([catalog.codes[product] for product in shown if catalog.values[product] < 0], Q())
    if losing := tuple(dict.fromkeys(losing + among_shown(codes, products.CONCERNS["loss"].condition))):
        yield Finding("loss", f"It shows {counted(len(losing), 'product')} at a loss:", losing)
    scarce = among_shown([line.code for line in breakdowns.above_stock(opened)], Q())
    if scarce := tuple(dict.fromkeys(scarce + among_shown(codes, Q(stock__lte=products.LOW_STOCK)))):
        yield Finding("low-stock", f"It shows {counted(len(scarce), 'product')} out of stock, or nearly:", scarce)


def _of_the_tastes(run: Run) -> Iterator[Finding]:
    if run.group is None:
        return
    learnings = Learning.objects.filter(
        catalog=run.group.catalog_id, status=Status.FINISHED, ended_at__lte=run.created_at
    )
    accuracy = (learnings.values_list("report", flat=True).first() or {}).get("accuracy")
    if accuracy and accuracy["learned"] <= accuracy["most_popular"] * BETTER_THAN_BEST_SELLERS:
        yield Finding("weak-tastes", "The learned tastes did no better than the best sellers. More orders would help.")
