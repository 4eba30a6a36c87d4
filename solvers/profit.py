"""What a plan is expected to earn in one visit of the group: conversion · score / the mean slot weight."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.errors import InvalidProblem
from solvers.plan import Plan
from solvers.problem import Floats, Problem
from solvers.score import Term, terms

DEFAULT_CONVERSION = 0.05  # the chance that a shopper buys a product of utility 1 at an average slot
_BREAKDOWNS = ("by_product", "by_category", "by_slot", "by_shopper")


@dataclass(frozen=True)
class Line:
    """The profit from one product, category, slot or shopper, with all views opened."""

    name: str
    personal: float
    social: float
    units: float  # expected purchases
    stock: float | None = None  # of a product, where it is tracked

    @property
    def total(self) -> float:
        return self.personal + self.social

    def scaled(self, factor: float) -> Line:
        return Line(self.name, self.personal * factor, self.social * factor, self.units * factor, self.stock)


@dataclass(frozen=True, kw_only=True)
class Profit:
    """The low end counts the primary views alone, the high end every view. They are equal without group views.

    Every figure is proportional to the conversion, so `at` gives it under another without the problem.
    """

    conversion: float
    low: float
    high: float
    purchases_low: float  # per shopper
    purchases_high: float
    by_product: tuple[Line, ...]  # those shown, the most profitable first
    by_category: tuple[Line, ...]  # likewise; the name is "" for products that have none
    by_slot: tuple[Line, ...]  # in the problem's order
    by_shopper: tuple[Line, ...]  # likewise

    @classmethod
    def from_dict(cls, values: Mapping[str, Any]) -> Profit:
        """The inverse of `dataclasses.asdict`."""
        return cls(**{**values, **{name: tuple(Line(**line) for line in values[name]) for name in _BREAKDOWNS}})

    @property
    def above_stock(self) -> tuple[Line, ...]:
        """The products that are expected to sell more units than there are."""
        return tuple(line for line in self.by_product if line.stock is not None and line.units > max(line.stock, 0))

    def at(self, conversion: float) -> Profit:
        factor = _checked(conversion) / self.conversion
        changes: dict[str, Any] = {
            **{name: getattr(self, name) * factor for name in ("low", "high", "purchases_low", "purchases_high")},
            **{name: tuple(line.scaled(factor) for line in getattr(self, name)) for name in _BREAKDOWNS},
        }
        return replace(self, conversion=conversion, **changes)


@dataclass(frozen=True)
class Uplift:
    amount: float
    share: float | None  # of the baseline, 0.25 for 25%; None where that earns 0 or less, so show the amount


def expected_profit(problem: Problem, plan: Plan, conversion: float = DEFAULT_CONVERSION) -> Profit:
    table = np.array(list(terms(problem, plan)), dtype=np.float64).reshape(-1, len(Term._fields)).T
    (shopper, slot, view, product), (worth, personal, social) = table[:4].astype(np.intp), table[4:]
    scale = _checked(conversion) / (problem.slot_weights.mean() or np.inf)  # nobody buys where no slot counts
    units = problem.slot_weights[slot] * np.maximum(personal + social, 0)
    figures = scale * np.array([worth * personal, worth * social, units])

    shown, product = np.unique(product, return_inverse=True)
    categories, category = np.unique([problem.categories[each] for each in shown], return_inverse=True)
    stock = [None if count == np.inf else count for count in problem.stock[shown].tolist()]
    low, high = sorted([float(figures[:2, view == 0].sum()), float(figures[:2].sum())])
    return Profit(
        conversion=conversion,
        low=low,
        high=high,
        purchases_low=float(figures[2, view == 0].sum()) / len(problem.shoppers),
        purchases_high=float(figures[2].sum()) / len(problem.shoppers),
        by_product=_best_first(_lines([problem.products[each] for each in shown], product, figures, stock)),
        by_category=_best_first(_lines(categories.tolist(), category[product], figures)),
        by_slot=_lines(problem.slots, slot, figures),
        by_shopper=_lines(problem.shoppers, shopper, figures),
    )


def uplift(profit: float, baseline: float) -> Uplift:
    """Give the low end of the plan's profit, since a baseline has one view."""
    return Uplift(profit - baseline, (profit - baseline) / baseline if baseline > 0 else None)


def _lines(names: Sequence[str], line_of: NDArray[np.intp], figures: Floats, *more: Sequence[Any]) -> tuple[Line, ...]:
    sums = (np.bincount(line_of, weights=figure, minlength=len(names)).astype(float).tolist() for figure in figures)
    return tuple(Line(*fields) for fields in zip(names, *sums, *more, strict=True))


def _best_first(lines: Sequence[Line]) -> tuple[Line, ...]:
    return tuple(sorted(lines, key=lambda line: -line.total))


def _checked(conversion: float) -> float:
    if not 0 < conversion <= 1:
        raise InvalidProblem(f"The conversion must be above 0 and at most 1, not {conversion!r}.")
    return conversion
