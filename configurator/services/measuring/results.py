"""What recorded visits earned, against what was expected of them."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from configurator.models import Store
from configurator.models.measuring import VisitRecord
from configurator.services.measuring import observations
from configurator.services.measuring.observations import Observations, Records
from configurator.services.records import packing
from solvers.measuring import Band, calibration

BREAKDOWNS = ("product", "category", "slot")
LONGEST_DAYS = 36_500
NOT_A_CAUSE = (
    "This is a comparison, not a cause. Friends are shown a product together where they like the same things, so "
    "they might have bought it alone too. A fit with shuffled cells measures what company adds."
)

_MANY_UNITS = 1.5  # in an average purchase
_MOST_DAYS = 45  # over a longer time, a point is a week


class Line(NamedTuple):
    """Seen counts primary views. Opened, bought and measured count any product, group views included."""

    code: str
    name: str
    seen: int
    opened: int
    bought: int
    expected_purchases: float
    expected: float
    measured: float

    @property
    def difference(self) -> float:
        return self.measured - self.expected

    @property
    def against_expected(self) -> float | None:
        return self.difference / self.expected if self.expected > 0 else None

    @property
    def bought_rate(self) -> float | None:
        return self.bought / self.seen if self.seen else None

    @property
    def opened_rate(self) -> float | None:
        return self.opened / self.seen if self.seen else None


class Period(NamedTuple):
    first_day: date
    visits: int
    expected: float
    measured: float


@dataclass(frozen=True)
class Results:
    store: Store
    simulated: bool
    records: Records

    company_note = NOT_A_CAUSE

    @cached_property
    def measure(self) -> str:
        return observations.measure_of(self.records)

    @property
    def currency(self) -> str:
        return "" if self.measure == "score" else self.store.currency

    @property
    def visits(self) -> int:
        return len(self._seen.headers)

    @property
    def shoppers(self) -> int:
        """Each counts once for every visit."""
        return len(self._seen.shoppers)

    @cached_property
    def live_visits(self) -> int:
        return self.store.visits.filter(ended_at=None, simulated=self.simulated).count()

    @cached_property
    def notes(self) -> list[str]:
        notes, units = observations.cautions(self.records), packing.units(self._seen.views)
        if units.sum() > _MANY_UNITS * np.count_nonzero(units):
            notes.append(
                f"A purchase was of {units[units > 0].mean():,.1f} units on average, and the expected {self.measure} "
                "is for one. To judge the plans, compare how many were bought with how many were expected."
            )
        return notes

    @cached_property
    def total(self) -> Line:
        return self._lines(np.zeros(len(self._seen.views), int), [("", "All")])[0]

    @cached_property
    def company(self) -> list[Line]:
        """Of the primary views."""
        kinds = np.where(self._seen.is_exposure, self._seen.views["friends"] == 0, 2)
        return self._lines(kinds, [("with_friends", "With friends"), ("alone", "Alone")])

    @cached_property
    def calibration(self) -> list[Band]:
        views = self._seen.views[self._seen.is_exposure]
        return calibration(views["chance"], packing.units(views) > 0)

    @cached_property
    def period_days(self) -> int:
        return 7 if self._days and (self._days[-1] - self._days[0]).days >= _MOST_DAYS else 1

    @cached_property
    def over_time(self) -> list[Period]:
        """With those in which nobody came. A week starts on Monday."""
        if not self._days:
            return []
        step = self.period_days
        first = self._days[0] - timedelta(days=self._days[0].weekday() % step)
        periods = np.array([(day - first).days // step for day in self._days])
        visits = np.bincount(periods).tolist()
        lines = self._lines(periods[self._seen.record], [("", "")] * len(visits))
        return [
            Period(first + timedelta(days=number * step), count, line.expected, line.measured)
            for number, (count, line) in enumerate(zip(visits, lines, strict=True))
        ]

    def by(self, breakdown: str) -> list[Line]:
        """Slots in walking order, and otherwise what earned most first."""
        seen = self._seen
        if breakdown == "slot":
            layouts = {key: f"{name}: " * (len(seen.layout_names) > 1) for key, name in seen.layout_names.items()}
            names = [*((code, layouts[key] + code) for key, code in seen.slots), ("", "Not from their own shelves")]
            lines = self._lines(seen.slot % len(names), names)
            return [line for line in lines if line.seen or line.opened or line.bought]
        keys, numbers = np.unique(seen.views["product"], return_inverse=True)
        products = list(observations.products(keys.tolist()).values())
        if breakdown == "product":
            lines = self._lines(numbers, [(code, name) for code, name, _ in products])
        else:
            categories, of_product = np.unique([category for *_, category in products], return_inverse=True)
            lines = self._lines(of_product[numbers], [(name, name or "No category") for name in categories.tolist()])
        return sorted(lines, key=lambda line: (-line.measured, -line.expected))

    @cached_property
    def _seen(self) -> Observations:
        return observations.load(self.records)

    @cached_property
    def _days(self) -> list[date]:
        return [timezone.localdate(header.started_at) for header in self._seen.headers]

    @cached_property
    def _figures(self) -> list[NDArray[Any]]:
        """Of each view, in the order of a `Line`."""
        views, units = self._seen.views, packing.units(self._seen.views)
        counts = [self._seen.is_exposure, views["opened"], units > 0]
        return [*counts, views["chance"], views["chance"] * views["value"], units * views["value"]]

    def _lines(self, line_of: NDArray[Any], names: list[tuple[str, str]]) -> list[Line]:
        sums = [np.bincount(line_of, figure, len(names)).astype(float).tolist() for figure in self._figures]
        return [
            Line._make((*name, int(seen), int(opened), int(bought), *amounts))
            for name, seen, opened, bought, *amounts in zip(names, *sums, strict=False)
        ]


def of(store: Store, *, simulated: bool = False, days: int | None = None) -> Results:
    return Results(store, simulated, observations.records_of(store, simulated=simulated, days=days))


def views_in(record: VisitRecord) -> list[dict[str, Any]]:
    """One visit in full: what each shopper was shown and with whom, and what they opened and bought."""
    seen = observations.load(VisitRecord.objects.filter(pk=record.pk))
    products = observations.products(np.unique(seen.views["product"]).tolist())
    cells = list(zip(seen.views["slot"].tolist(), seen.views["product"].tolist(), strict=True))
    shoppers = [seen.shoppers[walk] for walk in seen.walk]
    audiences: dict[tuple[int, int], list[str]] = defaultdict(list)
    for (slot, product), shopper in zip(cells, shoppers, strict=True):
        audiences[slot, product] += [shopper] * (slot != packing.ELSEWHERE)
    return [
        {
            "shopper": shopper,
            "slot": None if slot == packing.ELSEWHERE else record.slots[slot],
            "product": products[product][0],
            "seen_with": [other for other in audiences[slot, product] if other != shopper],
            "units": units,
            **{name: view[name].item() for name in ("view", "shuffled", "opened")},
        }
        for (slot, product), shopper, view, units in zip(
            cells, shoppers, seen.views, packing.units(seen.views).tolist(), strict=True
        )
    ]
