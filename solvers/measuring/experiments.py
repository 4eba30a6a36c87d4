"""Profit per visit in the arms of an experiment, with intervals that hold however often one looks.

The interval is Fieller's for a ratio of means, with groups as the units. Its critical value is that of an asymptotic
confidence sequence with a normal mixture (Waudby-Smith and others, "Time-uniform central limit theory").
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.special import chdtrc, ndtr, ndtri, stdtrit

from solvers.measuring.estimates import (
    CONFIDENCE,
    Codes,
    Estimate,
    as_json,
    degrees_of_freedom,
    leverage_factors,
    roughly,
)
from solvers.problem import Floats
from solvers.wording import counted

POWER = 0.8
_FEWEST_GROUPS, _FEWEST_VISITS = 2, 5  # in each arm, for any interval
_FAIR_GROUPS = 5  # in each arm, for one that a forecast can count on
_USUAL_UPLIFT = 0.15  # the spread of the mixture: the sequence is tightest for uplifts of about this size
_BORROWED_GROUPS = 10
_UNEVEN = 0.001  # the chance of such sizes under a fair split


class ArmResult(NamedTuple):
    visits: int
    groups: int
    mean: float | None
    uplift: Estimate | None  # over the control


@dataclass
class Comparison:
    arms: dict[str, ArmResult]  # the control first
    is_uneven: bool = False  # more so than chance explains
    notes: list[str] = field(default_factory=list)

    def as_json(self) -> dict[str, Any]:
        arms = {name: arm._asdict() | {"uplift": as_json(arm.uplift)} for name, arm in self.arms.items()}
        return {"arms": arms, "notes": self.notes}


class Spread(NamedTuple):
    """Of the profit of a visit."""

    mean: float
    within: float  # the variance between visits of one group
    between: float  # that between the means of groups


class Forecast(NamedTuple):
    visits: int  # over all arms; without enough groups, as if each were of a different group
    groups: int  # with fewer, no number of visits would do
    enough_groups: bool


class _Arm(NamedTuple):
    visits: int
    groups: int
    buyers: int  # groups with a profit other than 0
    mean: float
    errors: Floats  # what each group adds to the error of the mean
    variance: float  # of the mean
    freedom: float


def compare_arms(names: Sequence[str], arm: Codes, group: Codes, profit: Floats) -> Comparison:
    """Of visits. The first name is the control's. The chance of any false alarm is shared out among the others."""
    group = np.unique(group, return_inverse=True)[1]
    count = int(group.max(initial=-1)) + 1
    arms = [_summed(group[arm == number], profit[arm == number], count) for number in range(len(names))]
    found = Comparison({})
    for name, each in zip(names, arms, strict=True):
        uplift: Estimate | str = Estimate(0.0, 0.0, 0.0) if each is arms[0] else _uplift(arms[0], each, len(arms) - 1)
        if isinstance(uplift, str):
            found.notes.append(f"There is no uplift for “{name}” yet: {uplift}")
        mean = each.mean if each.visits else None
        found.arms[name] = ArmResult(each.visits, each.groups, mean, None if isinstance(uplift, str) else uplift)
    if len(arms) < 2:
        found.notes.append("An uplift takes visits in two or more arms.")
    elif count:
        _check_sizes(found, arms, np.bincount(group))
    if mixed := int((np.bincount(np.unique(group * len(names) + arm) // max(len(names), 1)) > 1).sum()):
        found.notes.append(f"A group should stay in one arm, and {counted(mixed, 'group')} did not.")
    return found


def spread_of(group: Codes, profit: Floats) -> Spread:
    """By the analysis of variance. Where no group came twice, all of it counts as between groups."""
    _, group, sizes = np.unique(group, return_inverse=True, return_counts=True)
    means, visits, groups = np.bincount(group, profit) / sizes, len(profit), len(sizes)
    within = float(((profit - means[group]) ** 2).sum()) / max(visits - groups, 1)
    if groups < 2:
        return Spread(float(profit.mean()), within, 0.0)
    excess = float(sizes @ (means - profit.mean()) ** 2) - (groups - 1) * within
    return Spread(float(profit.mean()), within, max(excess, 0) / float(visits - sizes @ sizes / visits))


def forecast(spread: Spread, uplift: float, arms: int, groups: int) -> Forecast:
    """What it takes to show a true uplift of this size four times in five. The mean must be above 0."""
    error, alpha = uplift / 4, (1 - CONFIDENCE) / (arms - 1)
    for _ in range(30):
        error = uplift / (_critical(error, alpha) + float(ndtri(POWER)))
    room = (error * spread.mean) ** 2 / (2 * arms)  # for (within + between) / visits + between / groups
    fewest = max(math.floor(spread.between / room) + 1, _FAIR_GROUPS * arms)
    visits = (spread.within + spread.between) / (room - spread.between / groups if groups >= fewest else room)
    return Forecast(roughly(max(visits, fewest)), roughly(fewest), groups >= fewest)


def _check_sizes(found: Comparison, arms: list[_Arm], visits_by_group: Codes) -> None:
    """Two chi-squared tests: of the groups in each arm, and of how often they came."""
    groups, visits = np.array([(each.groups, each.visits) for each in arms]).T
    usual = visits.sum() / groups.sum()
    by_groups = ((groups - groups.mean()) ** 2).sum() / groups.mean()
    by_visits = ((visits - usual * groups) ** 2 / groups.clip(min=1)).sum() / max(visits_by_group.var(), usual)
    if chdtrc(len(arms) - 1, by_groups) < _UNEVEN:
        found.is_uneven = True
        found.notes.append(
            f"The arms' sizes are off: {', '.join(f'{size:,}' for size in groups)} groups, which an even split would "
            "hardly give. Visits may be missing from an arm, so do not trust the uplift until you know why."
        )
    elif chdtrc(len(arms) - 1, by_visits) < _UNEVEN:
        found.notes.append(
            f"The arms' sizes are off: {', '.join(f'{size:,}' for size in visits)} visits. Either groups come back "
            "more often in one arm, which profit per visit does not show, or visits are missing from another."
        )


def _summed(group: Codes, profit: Floats, count: int) -> _Arm:
    if not len(profit):
        return _Arm(0, 0, 0, 0.0, np.zeros(count), 0.0, 1.0)
    sizes, totals = np.bincount(group, minlength=count).astype(float), np.bincount(group, profit, count)
    mean = float(profit.mean())
    errors = (totals - mean * sizes) * leverage_factors(sizes) / len(profit)
    groups, buyers = int(np.count_nonzero(sizes)), int(np.count_nonzero(totals))
    variance = max(errors @ errors, profit.var() / len(profit))  # a few groups may be alike by chance
    return _Arm(len(profit), groups, buyers, mean, errors, float(variance), degrees_of_freedom(sizes))


def _uplift(control: _Arm, other: _Arm, comparisons: int) -> Estimate | str:
    """Or why there is none."""
    if min(control.groups, other.groups) < _FEWEST_GROUPS or min(control.visits, other.visits) < _FEWEST_VISITS:
        return f"it and the control each need {_FEWEST_VISITS} visits, of {_FEWEST_GROUPS} or more groups."
    if control.mean <= 0:
        return "the control has earned nothing, so no share of it can be given."
    base, tried = _variance(control, other), _variance(other, control)
    error = max(math.sqrt(base + tried) / control.mean, 1e-9)
    tail = ndtr(-_critical(error, (1 - CONFIDENCE) / comparisons))
    critical = float(stdtrit(control.freedom + other.freedom, max(tail, 1e-100))) ** 2
    # The ratios r with (other − r · control)² ≤ critical · its variance lie between the roots of ar² − 2br + c.
    a = control.mean**2 - critical * base
    b = control.mean * other.mean - critical * float(control.errors @ other.errors)
    c = other.mean**2 - critical * tried
    if a <= 0:
        return "profit varies too much for so few groups and visits."
    root = math.sqrt(max(b**2 - a * c, 0))
    return Estimate(other.mean / control.mean - 1, (b - root) / a - 1, (b + root) / a - 1)


def _variance(arm: _Arm, other: _Arm) -> float:
    """An arm that has missed the rare large sales looks both poor and steady, so it borrows the other's spread."""
    theirs = other.variance * other.groups / arm.groups
    return max(arm.variance, (arm.buyers * arm.variance + _BORROWED_GROUPS * theirs) / (arm.buyers + _BORROWED_GROUPS))


def _critical(error: float, alpha: float) -> float:
    """In standard errors of the uplift. One look alone would need 1.64; this is 2.7 at the least."""
    information = (_USUAL_UPLIFT / error) ** 2
    return math.sqrt((1 + 1 / information) * math.log((1 + information) / alpha**2))
