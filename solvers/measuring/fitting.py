"""Conversion, the weight of company and the slot weights, fitted to what shoppers saw and bought.

    P(bought) = conversion · weight(s) · [p + λ (social − p) + a (planned_social − p) + b (friends_preference − p)]

Friends have like tastes, and the planner seats them together where they do. The terms a and b take that up.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from solvers.analysis.profit import DEFAULT_CONVERSION
from solvers.measuring.estimates import CONFIDENCE, Codes, Estimate, as_json, roughly
from solvers.measuring.regression import NoSolution, Regression, regress
from solvers.problem import Floats
from solvers.wording import counted

_FEWEST_PURCHASES = 20
_FEWEST_AT_A_SLOT = 3  # expected purchases, if it were an average one
_FEWEST_MOVED = 5  # expected purchases in the rows whose company a shuffle changed
_RARE_COMPANY = 0.02  # of the rows
_FEW_GROUPS = 10
_USUAL_VISITS = 1_000
_WIDEST_WEIGHT, _WANTED_WEIGHT = 0.5, 0.1  # the margin of λ
_ROUGH_SLOT = 0.3  # the margin of a typical slot's weight
_WANTED_CONVERSION = 0.15  # its margin, as a share
_PURCHASES_FOR_CONVERSION, _PURCHASES_FOR_WEIGHT = 300, 4_000  # about what those margins take, with 20% shuffled
_NO_SHUFFLES = (
    "The weight of company needs shuffled cells that change who sees a product together. Without them, company "
    "cannot be told apart from friends liking the same things."
)


@dataclass(frozen=True, kw_only=True)
class Exposures:
    """A row for each primary view that a shopper reached."""

    slot_names: Sequence[tuple[str, str]]  # a layout, and a slot of it
    visit: Codes
    group: Codes
    slot: Codes
    preference: Floats
    social: Floats
    planned_social: Floats
    friends_preference: Floats
    bought: Floats
    shuffled: NDArray[np.bool_] | None = None


@dataclass
class Assumptions:
    """An estimate that the data cannot give is None, and a note says why."""

    visits: int
    groups: int
    exposures: int
    purchases: int
    slot_weights: dict[tuple[str, str], Estimate | None]
    conversion: Estimate | None = None
    social_weight: Estimate | None = None
    visits_needed: int | None = None  # in all, where there are too few
    notes: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        """A slot goes by its code, or by LAYOUT/SLOT if layouts have codes in common."""
        is_plain = len({slot for _, slot in self.slot_weights}) == len(self.slot_weights)
        weights = {name[1] if is_plain else "/".join(name): as_json(each) for name, each in self.slot_weights.items()}
        return {
            "conversion": as_json(self.conversion),
            "social_weight": as_json(self.social_weight),
            "slot_weights": weights,
            **{name: getattr(self, name) for name in ("visits", "groups", "exposures", "purchases", "visits_needed")},
            "notes": self.notes,
        }

    def ask_for(self, visits: float, why: str, aim: str) -> None:
        needed = roughly(max(visits, self.visits + 1))
        self.visits_needed = max(needed, self.visits_needed or 0)
        self.notes.append(f"{why} {aim} takes about {needed:,} visits in all, and there are {self.visits:,}.")


def fit(exposures: Exposures) -> Assumptions:
    found = Assumptions(
        visits=len(np.unique(exposures.visit)),
        groups=len(np.unique(exposures.group)),
        exposures=len(exposures.bought),
        purchases=int(exposures.bought.sum()),
        slot_weights=dict.fromkeys(exposures.slot_names),
    )
    if not found.exposures:
        aim = "With five shoppers in each and 20% of cells shuffled, a fit"
        found.ask_for(_USUAL_VISITS, "There are no visits to fit yet.", aim)
        return found
    moved = _moved(exposures)
    if found.purchases < _FEWEST_PURCHASES:
        why = f"With {counted(found.purchases, 'purchase')} so far, there are too few to fit anything."
        found.ask_for(_visits_for(_PURCHASES_FOR_CONVERSION, found, exposures), why, "A fair conversion")
    elif not exposures.preference.any():
        found.notes.append("Every preference is 0, so nothing can be fitted.")
    elif found.visits == 1:
        found.ask_for(_FEW_GROUPS, "One visit cannot tell how much visits differ.", "That")
    else:
        _estimate(found, exposures, moved)
    if not moved.any():
        found.notes.append(_NO_SHUFFLES)
    return found


def _estimate(found: Assumptions, exposures: Exposures, moved: NDArray[np.bool_]) -> None:
    is_enough_moved = float(moved.mean()) * found.purchases >= _FEWEST_MOVED
    names = ["friends_preference", *["planned_social"] * is_enough_moved, "social"]
    if not is_enough_moved and np.mean(exposures.social != 0) < _RARE_COMPANY:
        names = names[:1]
        found.notes.append("Hardly anything was seen with a friend, so the conversion is that of shopping alone.")
    columns = _independent_columns(exposures, names)
    layouts = np.unique([layout for layout, _ in exposures.slot_names], return_inverse=True)[1]
    cell_of, has_own_cell = _cells(exposures, layouts)
    terms = np.array([getattr(exposures, name) - exposures.preference for name in columns]).reshape(-1, len(moved))
    alike = np.unique(exposures.group if found.groups > 1 else exposures.visit, return_inverse=True)[1]
    try:
        solved = regress(
            exposures.bought, exposures.preference, terms, np.full(len(terms), 0.15), cell_of[exposures.slot], alike
        )
    except NoSolution:
        why = "The purchases do not follow tastes and company closely enough to fit anything yet."
        found.ask_for(
            max(_visits_for(_PURCHASES_FOR_CONVERSION, found, exposures), 2 * found.visits), why, "Another try"
        )
        return
    critical = float(stdtrit(solved.freedom, (1 + CONFIDENCE) / 2))
    _estimate_rates(found, exposures, solved, critical, layouts, cell_of, has_own_cell)
    if is_enough_moved and "social" in columns:
        _estimate_social_weight(found, solved, critical)
    elif moved.any():
        needed = max(_visits_for(_PURCHASES_FOR_WEIGHT, found, exposures), 2 * found.visits)
        why = "Too few cells were shuffled to give the weight of company."
        found.ask_for(needed, why, "With 20% of them shuffled, it")
    if found.groups == 1:
        found.notes.append("All visits are of one group, so the estimates and intervals are for these shoppers alone.")
    elif found.groups < _FEW_GROUPS:
        found.notes.append(f"With only {found.groups} groups the intervals are wide. More groups narrow them most.")


def _estimate_social_weight(found: Assumptions, solved: Regression, critical: float) -> None:
    estimate, variance = float(solved.coefficients[-1]), float((solved.coefficient_errors[:, -1] ** 2).sum())
    margin = critical * math.sqrt(max(variance, solved.least_variances[-1]))
    if margin <= _WIDEST_WEIGHT:
        found.social_weight = Estimate(estimate, estimate - margin, estimate + margin)
    if margin > _WANTED_WEIGHT:
        why = "The weight of company is " + ("still rough." if found.social_weight else "too uncertain to report.")
        aim = f"To know it within {100 * _WANTED_WEIGHT:g} percentage points either way"
        found.ask_for(found.visits * (margin / _WANTED_WEIGHT) ** 2, why, aim)


def _estimate_rates(
    found: Assumptions,
    exposures: Exposures,
    solved: Regression,
    critical: float,
    layouts: Codes,
    cell_of: Codes,
    has_own_cell: NDArray[np.bool_],
) -> None:
    """A layout's conversion is the mean rate of its slots, and the store's is the mean of those, by exposure."""
    cells, rows = len(solved.rates), np.bincount(layouts[exposures.slot])
    overall = np.zeros(cells)
    for layout in np.flatnonzero(rows):
        slots = np.flatnonzero(layouts == layout)
        shares = np.bincount(cell_of[slots], minlength=cells) / len(slots)
        overall += shares * rows[layout] / rows.sum()
        mean, slots = float(shares @ solved.rates), slots[has_own_cell[slots]]
        if mean > 0 and len(slots):
            own = cell_of[slots]
            variances = solved.variances_of_ratios(own, mean, solved.errors_of_sum(shares))
            units = (1 - shares[own]) / (mean * solved.exposure[own])
            for slot, *figures in zip(slots.tolist(), solved.rates[own] / mean, variances, units, strict=True):
                found.slot_weights[exposures.slot_names[slot]] = _slot_weight(critical, *figures)
    if lacking := sum(estimate is None for estimate in found.slot_weights.values()):
        found.notes.append(f"Too few shoppers have reached {counted(lacking, 'slot')} to give a weight there.")
    margins = [(each.high - each.low) / 2 for each in found.slot_weights.values() if each]
    if margins and np.median(margins) > _ROUGH_SLOT:
        found.notes.append("The slot weights are still rough, so much of what sets them apart may be chance.")

    conversion = float(overall @ solved.rates)
    least_variance = float(overall**2 @ (solved.rates * (1 - solved.rates.clip(max=1)) / solved.exposure))
    spread = math.sqrt(max(float((solved.errors_of_sum(overall) ** 2).sum()), least_variance))
    margin = critical * spread / conversion if conversion else math.inf
    if margin < 1:
        found.conversion = Estimate(conversion, conversion * (1 - margin), conversion * (1 + margin))
    if margin > _WANTED_CONVERSION:
        why = "The conversion is " + ("still rough." if found.conversion else "too uncertain to report.")
        aim = f"To know it within {_WANTED_CONVERSION:.0%} either way"
        found.ask_for(found.visits * (min(margin, 10) / _WANTED_CONVERSION) ** 2, why, aim)


def _slot_weight(critical: float, weight: float, variance: float, unit: float) -> Estimate:
    """The score interval of a count, whose variance grows with it by `unit` or more. It holds with no purchase too."""
    unit = critical**2 * max(variance / weight if weight else 0.0, unit)
    centre, margin = weight + unit / 2, math.sqrt(unit * weight + unit**2 / 4)
    return Estimate(float(weight), float(max(min(centre - margin, weight), 0)), float(centre + margin))


def _moved(exposures: Exposures) -> NDArray[np.bool_]:
    """The rows whose company a shuffle changed: the shopper's own, or a friend's."""
    differs = np.abs(exposures.social - exposures.planned_social) > 1e-6
    return np.asarray(differs & (exposures.shuffled is None or exposures.shuffled.any()))


def _independent_columns(exposures: Exposures, names: list[str]) -> list[str]:
    """Those that say something which the preference and the ones before them do not."""
    kept = ["preference"]
    for name in names:
        others, column = np.array([getattr(exposures, each) for each in kept]), getattr(exposures, name)
        rest = column - np.linalg.lstsq(others @ others.T, others @ column)[0] @ others
        if rest @ rest > 1e-8 * (column @ column):
            kept.append(name)
    return kept[1:]


def _cells(exposures: Exposures, layouts: Codes) -> tuple[Codes, NDArray[np.bool_]]:
    """Each slot has a rate of its own. The slots of a layout that too few have reached share one."""
    appeal = np.bincount(exposures.slot, exposures.preference + exposures.social.clip(min=0), len(layouts))
    has_own = appeal * exposures.bought.sum() / appeal.sum() >= _FEWEST_AT_A_SLOT
    return np.unique(np.where(has_own, np.arange(len(layouts)), -1 - layouts), return_inverse=True)[1], has_own


def _visits_for(purchases: int, found: Assumptions, exposures: Exposures) -> float:
    """At the rate so far. Before the first purchase, as if one were due, and no faster than is usually assumed."""
    so_far = found.purchases or min(DEFAULT_CONVERSION * exposures.preference.sum(), 1) or 1
    return float(found.visits * purchases / so_far)
