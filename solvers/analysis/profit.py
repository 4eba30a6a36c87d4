"""What a plan is expected to earn in one visit of the group: conversion · score / the mean slot weight."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solvers.errors import InvalidProblem
from solvers.plan import Plan
from solvers.problem import Floats, Problem
from solvers.score import Term, terms

DEFAULT_CONVERSION = 0.05  # the chance that a shopper buys a product of utility 1 at an average slot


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


@dataclass(frozen=True, kw_only=True)
class Profit:
    """The low end counts the primary views alone, the high end every view. They are equal without group views."""

    conversion: float
    low: float
    high: float
    low_alone: float  # the low end at a social weight of 0
    low_in_company: float  # and of 1: between the two it is a straight line
    purchases_low: float  # per shopper
    purchases_high: float
    by_product: tuple[Line, ...]  # those shown, the most profitable first
    by_category: tuple[Line, ...]  # likewise; the name is "" for products that have none
    by_slot: tuple[Line, ...]  # in the problem's order
    by_shopper: tuple[Line, ...]  # likewise

    @property
    def above_stock(self) -> tuple[Line, ...]:
        """The products that are expected to sell more units than there are."""
        return tuple(line for line in self.by_product if line.stock is not None and line.units > max(line.stock, 0))


@dataclass(frozen=True)
class Uplift:
    amount: float
    share: float | None  # of the baseline, 0.25 for 25%; None where that earns 0 or less, so show the amount


def expected_profit(
    problem: Problem, plan: Plan, conversion: float = DEFAULT_CONVERSION, all_terms: list[Term] | None = None
) -> Profit:
    """Give the plan's terms if they are at hand."""
    numbers = chain.from_iterable(all_terms or terms(problem, plan))
    table = np.fromiter(numbers, dtype=np.float64).reshape(-1, len(Term._fields)).T
    (shopper, slot, view, product), (worth, personal, social, preference, company) = (
        table[:4].astype(np.intp),
        table[4:],
    )
    scale = profit_per_point(problem, conversion)
    units = problem.slot_weights[slot] * np.maximum(personal + social, 0)
    figures = scale * np.array([worth * personal, worth * social, units])

    shown, product = np.unique(product, return_inverse=True)
    categories, category = np.unique([problem.categories[each] for each in shown], return_inverse=True)
    stock = [None if count == np.inf else count for count in problem.stock[shown].tolist()]
    ends = [view == 0, view >= 0]
    low_end, high_end = sorted(ends, key=lambda views: figures[:2, views].sum())  # a group view can lose money
    return Profit(
        conversion=conversion,
        low=float(figures[:2, low_end].sum()),
        high=float(figures[:2, high_end].sum()),
        low_alone=float(scale * (worth * preference)[low_end].sum()),
        low_in_company=float(scale * (worth * company)[low_end].sum()),
        purchases_low=float(figures[2, view == 0].sum()) / len(problem.shoppers),
        purchases_high=float(figures[2].sum()) / len(problem.shoppers),
        by_product=_best_first(_lines([problem.products[each] for each in shown], product, figures, stock)),
        by_category=_best_first(_lines(categories.tolist(), category[product], figures)),
        by_slot=_lines(problem.slots, slot, figures),
        by_shopper=_lines(problem.shoppers, shopper, figures),
    )


def profit_per_point(problem: Problem, conversion: float) -> float:
    """The expected profit of one point of score. Nobody buys where no slot counts."""
    return float(_checked(conversion) / (problem.slot_weights.mean() or np.inf))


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
