"""A finished plan, opened for reading. It is read from the run's own snapshot, so later edits do not touch it."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.db.models import Exists, OuterRef, QuerySet
from django.http import Http404

from configurator.charts.tags import Tags, largest_first, subgroup_tags
from configurator.models import Publication, Run, Store
from configurator.services import access, snapshots
from configurator.services.errors import Refused
from configurator.services.reports.figures import Figures, figures
from configurator.services.setup import products
from configurator.tables.problems.files import plan_csv
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import ProductRow
from solvers import Plan
from solvers.analysis import profit_per_point


@dataclass(frozen=True)
class Person:
    code: str
    name: str  # the code, where the shopper has no name
    has_namesake: bool = False

    @property
    def label(self) -> str:
        return f"{self.name} ({self.code})" if self.has_namesake else self.name


@dataclass(frozen=True)
class Item:
    code: str
    name: str  # likewise
    category: str
    price: float | None
    image: str  # blank unless a page may load it
    family: str = ""
    brand: str = ""
    sale_price: float | None = None  # if it is in force on the plan's day
    url: str = ""

    @classmethod
    def of(cls, row: ProductRow) -> "Item":
        shown = row.product, row.name or row.product, row.category, row.price, products.shown_image(row.image)
        return cls(*shown, row.family, row.brand, None if row.price is None else row.sale_price, row.url)


@dataclass(frozen=True, eq=False)
class OpenPlan:
    """Its methods turn the positions that `plan` holds into shoppers and products, and codes into positions."""

    run: Run
    tables: ProblemTables
    plan: Plan
    figures: Figures

    @cached_property
    def people(self) -> list[Person]:
        return people_in(self.tables)

    @cached_property
    def tags(self) -> Tags:
        return largest_first(subgroup_tags(self.plan))

    @property
    def amount_per_score(self) -> float:
        return amount_per_score(self.tables, self.figures.conversion)

    @property
    def shoppers_without_preferences(self) -> int:
        return int((self.tables.preferences.sum(axis=1) == 0).sum())

    def item(self, product: int) -> Item:
        return Item.of(self.tables.catalog.rows[product])

    def shopper_position(self, code: str) -> int:
        return _position(self.tables.shopper_positions, code, "shopper")

    def slot_position(self, code: str) -> int:
        return _position(self.tables.slot_positions, code, "slot")


def open_plan(run: Run, conversion: float | None = None) -> OpenPlan:
    """Amounts are at the store's conversion, unless another is given."""
    headline = figures(run, conversion)
    if headline is None:
        raise Refused(f"This run has no plan: it is {run.status}.")
    return OpenPlan(run, snapshots.tables_of(run), snapshots.plan_of(run), headline)


def people_in(tables: ProblemTables) -> list[Person]:
    names = {row.shopper: row.name or row.shopper for row in tables.shoppers}
    name_counts = Counter(names.values())
    return [Person(code, name, has_namesake=name_counts[name] > 1) for code, name in names.items()]


def amount_per_score(tables: ProblemTables, conversion: float) -> float:
    """What one point of score is in the catalog's own measure."""
    return 1.0 if tables.catalog.measure == "score" else profit_per_point(tables.problem, conversion)


def as_csv(run: Run) -> bytes:
    plan = snapshots.plan_of(run)
    return plan_csv(snapshots.tables_of(run).plan_rows(plan))


def listed(store: Store) -> QuerySet[Any]:
    """The store's runs, each with `out_of_date` and `is_published`, and ready for `figures`."""
    published = Exists(Publication.objects.filter(run=OuterRef("pk"), is_current=True))
    runs = Run.objects.with_freshness().annotate(is_published=published)
    return access.owned(store, runs).select_related("store", "batch", "created_by")


def weights_differ(store: Store, runs: Iterable[Run]) -> bool:
    """Whether any was planned for another social weight than the store's, so that its own figure would mislead."""
    assumed = store.social_weight
    return any((run.settings or run.overrides).get("social_weight", assumed) != assumed for run in runs)


def _position(positions: dict[str, int], code: str, noun: str) -> int:
    if code not in positions:
        raise Http404(f"This plan has no such {noun}.")
    return positions[code]
