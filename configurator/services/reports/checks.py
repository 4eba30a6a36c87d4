"""What a merchandiser would want to know before publishing plans. Stock and margins are as they are now."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any, Literal

import numpy as np
from django.db.models import F, JSONField, OuterRef, Q, QuerySet, Subquery

from configurator.chunking import chunks
from configurator.models import CatalogSnapshot, Product, Run, RunPlan, Status
from configurator.models.imports import Learning
from configurator.services import limits
from configurator.services.reports import breakdowns, plans
from configurator.services.setup import products
from configurator.tables.catalog import CatalogTable
from configurator.tables.problems import snapshot
from configurator.wording import counted
from solvers import EMPTY

Kind = Literal["out-of-date", "early", "skipped-rule", "loss", "low-stock", "weak-tastes"]

BETTER_THAN_BEST_SELLERS = 1.01  # the recall of learned tastes over theirs, below which they are no better

# Of the learning that was in force when a run was asked for.
_ACCURACY = Subquery(
    Learning.objects.filter(
        catalog=OuterRef("group__catalog"), status=Status.FINISHED, ended_at__lte=OuterRef("created_at")
    ).values("report__accuracy")[:1],
    output_field=JSONField(),
)


@dataclass(frozen=True)
class Finding:
    kind: Kind
    message: str
    runs: tuple[Run, ...]  # those that it is about, which share a catalog
    catalog_id: int | None
    products: tuple[Product, ...] = ()

    @property
    def codes(self) -> list[str]:
        return [product.code for product in self.products]

    @property
    def run_ids(self) -> list[int]:
        return [run.pk for run in self.runs]


def before_publishing(run: Run) -> list[Finding]:
    """The gravest first. None of them stops a plan from being published."""
    return _findings(Run.objects.filter(pk=run.pk))


def before_publishing_all(finished: QuerySet[Run]) -> list[Finding]:
    """Each point once, with the plans that it is about."""
    limits.require_within(finished.count(), limits.MOST_PUBLISHED_AT_ONCE, "plans checked at once")
    return _findings(finished)


def on_weak_tastes(runs: QuerySet[Run]) -> set[int]:
    """The ids of those that were planned from tastes that did no better than the best sellers."""
    return {key for key, accuracy in runs.values_list("pk", _ACCURACY) if _is_weak(accuracy)}


def _is_weak(accuracy: dict[str, float] | None) -> bool:
    return accuracy is not None and accuracy["learned"] <= accuracy["most_popular"] * BETTER_THAN_BEST_SELLERS


def _findings(finished: QuerySet[Run]) -> list[Finding]:
    runs = Run.objects.with_freshness().filter(pk__in=finished).select_related("store").defer("trace").order_by("pk")
    runs = runs.annotate(catalog_id=F("group__catalog"), snapshot_id=F("inputs__catalog"), accuracy=_ACCURACY)
    by_catalog = defaultdict(list)
    for run in runs:
        by_catalog[run.catalog_id].append(run)
    checks = (_Check(sharing, catalog_id, is_one_plan=len(runs) == 1) for catalog_id, sharing in by_catalog.items())
    return [finding for check in checks for finding in check.findings()]


@dataclass(frozen=True)
class _Check:
    """Of plans that share a catalog."""

    runs: list[Any]
    catalog_id: int | None
    is_one_plan: bool

    def findings(self) -> Iterator[Finding]:
        stale = "{plans} {is} out of date, and may break a rule or show what is out of stock."
        yield from self._about("out-of-date", stale, (run for run in self.runs if run.out_of_date))
        for day in sorted({run.holds_from for run in self.runs if run.is_early}):
            early = f"{{plans}} {{has}} the rules and sale prices that start on {day}, not today's."
            yield from self._about("early", early, (run for run in self.runs if run.holds_from == day))
        yield from self._skipped_rules()
        yield from self._products()
        tastes = "The learned tastes did no better than the best sellers. More orders would help."
        yield from self._about("weak-tastes", tastes, (run for run in self.runs if _is_weak(run.accuracy)))

    def _skipped_rules(self) -> Iterator[Finding]:
        on_purpose = "{plans} {leaves} out a rule, to show what that rule costs."
        yield from self._about("skipped-rule", on_purpose, (run for run in self.runs if run.without_rule))
        skipping = defaultdict(list)
        for run in self.runs:
            for warning in run.warnings:
                if warning["kind"] == "skipped-rule":
                    skipping[warning["message"]].append(run)
        for message, runs in skipping.items():
            yield Finding("skipped-rule", message, tuple(runs), self.catalog_id)

    def _products(self) -> Iterator[Finding]:
        stored = Product.objects.filter(catalog=self.catalog_id).defer("variants")
        shown, losing, scarce = _shown_by(self.runs)
        concerns: list[tuple[Kind, str, Q, set[str]]] = [
            ("loss", "at a loss", products.CONCERNS["loss"].condition, losing),
            ("low-stock", "out of stock, or nearly", Q(stock__lte=products.LOW_STOCK), scarce),
        ]
        for kind, words, as_it_is_now, as_planned in concerns:
            found = tuple(
                product
                for codes in chunks(sorted(set().union(*shown.values())))
                for product in stored.filter(as_it_is_now | Q(code__in=as_planned.intersection(codes)), code__in=codes)
            )
            codes = {product.code for product in found}
            message = f"{{plans}} {{shows}} {counted(len(found), 'product')} {words}:"
            yield from self._about(kind, message, (run for run, its in shown.items() if its & codes), found)

    def _about(
        self, kind: Kind, message: str, runs: Iterable[Run], found: tuple[Product, ...] = ()
    ) -> Iterator[Finding]:
        if concerned := tuple(runs):
            verbs = {"is": "are", "has": "have", "leaves": "leave", "shows": "show"}
            words = {verb: verb if len(concerned) == 1 else plural for verb, plural in verbs.items()}
            words["plans"] = "The plan" if self.is_one_plan else counted(len(concerned), "plan")
            yield Finding(kind, message.format_map(words), concerned, self.catalog_id, found)


def _shown_by(runs: list[Any]) -> tuple[dict[Run, set[str]], set[str], set[str]]:
    """The codes that each shows, those planned at a loss, and those that one visit is expected to sell out.

    A batch has thousands of plans, so a plan's problem is read only if some stock is short enough to matter.
    """

    @lru_cache(maxsize=2)
    def catalog_of(snapshot_id: int, day: date) -> CatalogTable:
        return snapshot.unpack_catalog(bytes(CatalogSnapshot.objects.get(pk=snapshot_id).data)).on(day)

    shown, losing, scarce = {}, set(), set()
    by_id = {run.pk: run for run in runs}
    for key, data in RunPlan.objects.filter(run__in=by_id).order_by("run").values_list("run", "data").iterator():
        run, plan = by_id[key], snapshot.unpack_plan(bytes(data))
        catalog, positions = catalog_of(run.snapshot_id, run.holds_from or date.min), np.unique(plan[plan != EMPTY])
        shown[run] = {catalog.codes[product] for product in positions}
        losing |= {catalog.codes[product] for product in positions if catalog.values[product] < 0}
        purchases = run.report["purchases_high"] * run.report["shoppers"] * run.store.conversion
        if (catalog.stock[positions] < purchases).any():
            scarce |= {line.code for line in breakdowns.above_stock(plans.open_plan(run))}
    return shown, losing, scarce
