"""How long the search goes on, and how hot it is on the way.

Work is counted in visits to a friend, never in seconds, so that a seed reproduces its plan. Temperatures are in
units of what an average view earns.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.assortment import assortment_of
from solvers.constraints import Cells
from solvers.control import Control
from solvers.problem import Problem
from solvers.settings import Effort

_EFFORT: dict[Effort, float] = {"quick": 0.12, "standard": 1.0, "thorough": 12.0}  # what each adds to those below
_CLOSE_ENOUGH: dict[Effort, float] = {"quick": 5e-3, "standard": 1.4e-3, "thorough": 0.0}
_SMALL_CATALOG = 100  # the very best plan can then be found, so no gap is close enough
_ROUND_WORK = 2_000_000  # a few hundredths of a second, between two looks at the clock and the stop signal
_LEAST_ROUND_WORK = 500_000  # a short cooling also looks at its gap a few times
_AMPLE_CELLS = 4000  # under limits, or at thorough effort, a smaller problem gets the work of one this large
_LARGEST_MULTIPLIER = 60.0  # but at most so many times its own
_MANY_CELLS = 2_000  # past this each cell gets less work, since the second half of it gains only 0.1%
_TAPER = 0.6
_MULTIPLIER_OF_A_TRY = 4.0
_FEWEST_TRIES = 4
_LEAST_REPLANNING_WORK = 4_000_000
_CROWD_COST = 4.0  # of a move under group-wise utility, as far as the work allows for it
_TELEPORT_COST = 2.1
_VIEWS_COST = 1.4
_PARTITION_WORK = 22_000_000  # of each chain, at standard effort
_SHARE_UNDER_A_TIGHT_CAP = 0.7  # of the usual work: the search for partitions has then settled most of the plan
_PRICE_TRAVEL = 300_000  # over a cooling's work: how far the price of a change moves at each turn
_FASTEST_PRICE_STEP = 0.05


class Cooling(NamedTuple):
    share: float  # of the work, or of the time
    hot: float
    cold: float = 0.003
    from_best: bool = True  # or else each chain goes on from where it is


_USUAL = (Cooling(0.1, 0.008, 0.002), Cooling(0.2, 0.012), Cooling(0.7, 0.025))
_LONG = (Cooling(0.05, 0.01), Cooling(0.95, 0.04, 0.004))
_UNDER_SECTIONS = (Cooling(0.05, 0.03), Cooling(0.9, 0.12, 0.008), Cooling(0.05, 0.01))
_UNDER_A_CHANGE_CAP = (Cooling(0.1, 0.02), Cooling(0.9, 0.08, 0.003))
_TRIES = ((0.06, 0.004), (0.15, 0.008), (0.4, 0.02), (1.0, 0.03))  # hot and cold, taken in turn
_PARTITIONS = (*[Cooling(0.2, 0.6, 0.08, from_best=False)] * 2, Cooling(0.6, 0.25, 0.04))


class Schedule(NamedTuple):
    coolings: tuple[Cooling, ...]
    work: float  # of each chain, in all
    close_enough: float = 0.0  # a gap at which the search ends
    least_gain: float = -math.inf  # a cooling that gains less than this share of the bound is the last
    fills_time: bool = False


class Round(NamedTuple):
    work: int
    hot: float
    cold: float
    price_step: float
    done: float  # of its cooling, 0 to 1


def close_enough(problem: Problem, effort: Effort) -> float:
    """The gap at which the effort has done its job."""
    return 0.0 if len(problem.products) <= _SMALL_CATALOG and effort != "quick" else _CLOSE_ENOUGH[effort]


def from_scratch(problem: Problem, ahead: Cells, effort: Effort, *, fills_time: bool) -> Schedule:
    """Short coolings come first: they give a good plan early, and often settle a small group."""
    cells, is_small = max(int(ahead.sum()), 1), len(problem.products) <= _SMALL_CATALOG
    is_ample = is_small or effort == "thorough" or _has_limits(problem)
    multiplier = min(max(_AMPLE_CELLS / cells, 1.0), _LARGEST_MULTIPLIER) if is_ample else 1.0
    work = multiplier * min(_MANY_CELLS / cells, 1.0) ** _TAPER * _work(problem, cells, effort)
    coolings: tuple[Cooling, ...] = _LONG if multiplier * cells >= _AMPLE_CELLS or fills_time else _USUAL
    if (tries := int(multiplier / _MULTIPLIER_OF_A_TRY)) >= _FEWEST_TRIES and is_small:
        # Many fresh tries find the very best plan more surely than one long one.
        coolings = tuple(Cooling(1 / tries, *_TRIES[number % len(_TRIES)], False) for number in range(tries))
    elif problem.settings.max_subgroup_changes is not None:
        coolings = _UNDER_A_CHANGE_CAP
        is_tight = problem.settings.max_subgroup_changes < len(problem.pairs) and problem.settings.max_views == 1
        work *= _SHARE_UNDER_A_TIGHT_CAP if is_tight else 1.0
    elif assortment_of(problem).slots_in:
        coolings = _UNDER_SECTIONS
    return Schedule(coolings, work, 0.0 if fills_time else close_enough(problem, effort), fills_time=fills_time)


def of_partitions(problem: Problem, effort: Effort) -> Schedule:
    cells = len(problem.shoppers) * len(problem.slots)
    return Schedule(_PARTITIONS, _PARTITION_WORK * _EFFORT[effort] * min(cells / 600, max(cells / 1250, 1)))


def around(problem: Problem, ahead: Cells, disturbed: Cells, effort: Effort) -> Schedule:
    """Mild coolings, in proportion to what was disturbed, for as long as they pay."""
    cells = max(int(ahead.sum()), 1)
    share = min(1.0, 0.01 + disturbed.sum() / cells)
    count = min(8, round(1 / share))
    work = max(_work(problem, cells, effort) * share * count, _LEAST_REPLANNING_WORK * _EFFORT[effort])
    return Schedule((Cooling(1 / count, 0.03),) * count, work, least_gain=5e-3)


def focus(ahead: Cells, disturbed: Cells) -> NDArray[np.int64]:
    """How often moves start at each cell: three in four start where the earlier plan was disturbed."""
    return np.where(disturbed, 1 + 3 * ahead.sum() // max(disturbed.sum(), 1), 1)


def rounds(cooling: Cooling, work: float, seconds: float | None, control: Control) -> Iterator[Round]:
    """The rounds of one cooling, which takes so many seconds if they are given, and otherwise so much work.

    The price of a subgroup change moves slowly in a long cooling, since every swing of it heats the plan. A last, cold
    round moves it quickly, to end within the cap.
    """
    price_step = min(_PRICE_TRAVEL / work, _FASTEST_PRICE_STEP)
    count, began = max(math.ceil(work / _ROUND_WORK), min(int(work / _LEAST_ROUND_WORK), 4)), control.seconds
    number, done = 0, 0.0
    while done < 1 and not control.should_stop():
        number += 1
        spent = control.seconds - began
        ends = number / count if seconds is None else spent * number / max(number - 1, 1) / max(seconds, 1e-9)
        before, done = done, min(max(ends, done), 1.0)
        hot, cold = (cooling.hot * (cooling.cold / cooling.hot) ** share for share in (before, done))
        yield Round(int(work / count), hot, cold, price_step, done)
    if not control.should_stop():
        yield Round(int(min(work / 30, _ROUND_WORK)), cooling.cold, cooling.cold / 100, _FASTEST_PRICE_STEP, 1.0)


def _has_limits(problem: Problem) -> bool:
    """Whether something holds that rounding serves poorly."""
    settings = problem.settings
    is_capped = settings.max_subgroup_changes is not None or (problem.size_caps < len(problem.shoppers)).any()
    return bool(is_capped or set(settings.crowd_factors) != {1.0} or assortment_of(problem).slots_in)


def _work(problem: Problem, cells: int, effort: Effort) -> float:
    """A cell's moves cost more with more friends, and with crowd factors, teleports or group views."""
    settings, friends = problem.settings, 2 * len(problem.pairs) / len(problem.shoppers)
    cost = 1.0
    if set(settings.crowd_factors) != {1.0}:
        cost = _CROWD_COST
    elif settings.teleport_discount:
        cost = _TELEPORT_COST
    elif settings.max_views > 1:
        cost = _VIEWS_COST
    return 1000 * _EFFORT[effort] * cost * cells * (20 + friends)
