"""A finished run's headline figures. They are stored with the run, so that lists need not open its snapshot."""

import math
from collections.abc import Collection
from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

from configurator.models import Run, Store
from configurator.models.measuring import VisitRecord
from configurator.tables.catalog import Measure
from configurator.tables.problems.tables import ProblemTables
from solvers import Plan, PlanningError, Problem, score, violations
from solvers.analysis import Uplift, expected_profit, metrics, profit_per_point, terms, uplift
from solvers.baselines import baseline

COMPARED_WITH = {"personal": "everyone gets their own favourites", "group": "everyone sees the same shelf"}
_ROUNDING = 1e-9

Basis = Literal["assumed", "partly fitted", "fitted"]


class Measured(NamedTuple):
    visits: int
    mean: float  # of what was bought in one


@dataclass(frozen=True)
class Comparison:
    """The plan against one baseline."""

    method: str
    label: str
    amount: float  # what the baseline earns
    uplift: Uplift
    breaks: int  # how many constraints the baseline breaks: above 0, it could not be used
    uplift_high: Uplift  # with every group view opened

    @property
    def short_label(self) -> str:
        return "own favourites" if self.method == "personal" else "the same shelf"

    @property
    def is_range(self) -> bool:
        return self.uplift != self.uplift_high

    @property
    def break_even(self) -> float | None:
        """The share of group views that must be opened to earn as much as the baseline. None if all are too few."""
        behind, spread = -self.uplift.amount, self.uplift_high.amount - self.uplift.amount
        if behind <= _ROUNDING:
            return 0.0
        return behind / spread if behind <= spread else None

    @classmethod
    def of(cls, method: str, amount: float, breaks: int, low: float, high: float) -> "Comparison":
        return cls(method, COMPARED_WITH[method], amount, uplift(low, amount), breaks, uplift(high, amount))


@dataclass(frozen=True, kw_only=True)
class Figures:
    """Amounts are modelled, for one visit of the group. Where the catalog has no prices they are scores."""

    measure: Measure
    currency: str  # blank for a score
    conversion: float
    basis: Basis
    low: float  # from the primary views alone
    high: float  # with every view opened
    purchases_low: float  # per shopper
    purchases_high: float
    comparisons: tuple[Comparison, ...]
    metrics: dict[
        str, float
    ]  # those of solvers.analysis.plan_metrics, with the mean and the worst regret in place of each one
    notices: tuple[str, ...]
    shoppers: int
    slots: int
    _assumed_weight: float  # the store's own social weight
    _low_alone: float  # at a social weight of 0
    _low_in_company: float  # at a social weight of 1

    @property
    def label(self) -> str:
        return "Score" if self.measure == "score" else f"Expected {self.measure}"

    @property
    def is_range(self) -> bool:
        return self.high != self.low

    @property
    def strongest_first(self) -> list[Comparison]:
        return sorted(self.comparisons, key=lambda other: -other.amount)

    @property
    def stronger(self) -> Comparison | None:
        """The baseline that is harder to beat. Pages lead with the gain over it."""
        return next(iter(self.strongest_first), None)

    @property
    def as_assumed(self) -> float:
        """Under the store's own social weight. Only this can be set beside another plan's, or added to it."""
        return self.low_at(self._assumed_weight)

    @property
    def assumes_otherwise(self) -> bool:
        return not math.isclose(self.low, self.as_assumed, abs_tol=_ROUNDING)

    def low_at(self, social_weight: float) -> float:
        """What the same plan earns under another social weight, such as the store's own."""
        return (1 - social_weight) * self._low_alone + social_weight * self._low_in_company


def figures(run: Run, conversion: float | None = None) -> Figures | None:
    """At the store's conversion, unless another is given. None until there is a plan. Select `run.store` in lists."""
    report = run.report
    if not report:
        return None
    conversion = run.store.conversion if conversion is None else conversion
    is_score = report["measure"] == "score"
    scale = report["mean_slot_weight"] if is_score else conversion
    low, high = report["low"] * scale, report["high"] * scale
    return Figures(
        measure=report["measure"],
        currency="" if is_score else run.store.currency,
        conversion=conversion,
        basis=basis_at(run.store, run.settings.get("social_weight"), report["measure"], conversion),
        low=low,
        high=high,
        purchases_low=report["purchases_low"] * conversion,
        purchases_high=report["purchases_high"] * conversion,
        comparisons=tuple(
            Comparison.of(method, other["low"] * scale, other["breaks"], low, high)
            for method in COMPARED_WITH
            if (other := report["baselines"].get(method))
        ),
        metrics=report["metrics"],
        notices=tuple(report["notices"]),
        shoppers=report["shoppers"],
        slots=report["slots"],
        _assumed_weight=run.store.social_weight,
        _low_alone=report["low_alone"] * scale,
        _low_in_company=report["low_in_company"] * scale,
    )


def basis_at(store: Store, social_weight: float | None, measure: Measure, conversion: float | None = None) -> Basis:
    """Whether the numbers behind an amount were typed, or fitted to visits. A score has no conversion."""
    is_fitted = [store.is_social_weight_fitted and social_weight == store.social_weight]
    if measure != "score":
        is_fitted.append(store.is_conversion_fitted and conversion in (None, store.conversion))
    return "fitted" if all(is_fitted) else "partly fitted" if any(is_fitted) else "assumed"


def measured(runs: Collection[Run]) -> dict[int, Measured]:
    """By the id of each run that has had real visits."""
    return {run: Measured(*found) for run, found in VisitRecord.objects.filter(run__in=runs).by_run().items()}


def report_on(tables: ProblemTables, plan: Plan) -> dict[str, Any]:
    """What `Run.report` stores. Amounts are at a conversion of 1, since the manager may change that later."""
    problem = tables.problem
    all_terms = list(terms(problem, plan))
    profit = expected_profit(problem, plan, 1, all_terms)
    measured = asdict(metrics(problem, plan, all_terms))
    regrets = measured.pop("regrets")
    return {
        "measure": tables.catalog.measure,
        "notices": tables.catalog.notices,
        "shoppers": len(problem.shoppers),
        "slots": len(problem.slots),
        "mean_slot_weight": float(problem.slot_weights.mean()),
        "low": profit.low,
        "high": profit.high,
        "purchases_low": profit.purchases_low,
        "purchases_high": profit.purchases_high,
        "low_alone": profit.low_alone,
        "low_in_company": profit.low_in_company,
        "baselines": {method: _baseline(problem, method) for method in COMPARED_WITH},
        "metrics": measured | {"mean_regret": sum(regrets) / len(regrets), "worst_regret": max(regrets)},
    }


def _baseline(problem: Problem, method: str) -> dict[str, float] | None:
    try:
        plan = baseline(problem, method)
    except PlanningError:
        return None
    return {
        "low": score(problem, plan) * profit_per_point(problem, conversion=1),
        "breaks": len(violations(problem, plan)),
    }
