"""How long the search goes on, and how hot it is on the way.

Work is counted in visits to a friend, never in seconds, so that a seed reproduces its plan. Temperatures are in
units of what an average view earns.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.constraints import Cells
from solvers.control import Control, Effort
from solvers.problem import Problem

_EFFORT: dict[Effort, float] = {"quick": 0.15, "standard": 1.0, "thorough": 8.0}
_CLOSE_ENOUGH: dict[Effort, float] = {"quick": 5e-3, "standard": 5e-4, "thorough": 0.0}
_ROUND_WORK = 2_000_000  # a few hundredths of a second, between two looks at the clock and the stop signal
_TINY_CELLS = 40


class Cooling(NamedTuple):
    share: float  # of the work, or of the time
    hot: float
    cold: float = 0.003
    from_best: bool = False  # or else each chain goes on from where it is


_USUAL = (Cooling(0.02, 0.02), Cooling(0.08, 0.03), Cooling(0.9, 0.04, from_best=True))
_UNDER_A_CHANGE_CAP = (Cooling(0.02, 0.05), Cooling(0.98, 0.12))


class Schedule(NamedTuple):
    coolings: tuple[Cooling, ...]
    work: float  # of each chain, in all
    close_enough: float = 0.0  # a gap at which no further cooling starts
    least_gain: float = -math.inf  # a cooling that gains less than this share of the bound is the last
    fills_time: bool = False


class Round(NamedTuple):
    work: int
    hot: float
    cold: float
    done: float  # of its cooling, 0 to 1


def is_tiny(problem: Problem) -> bool:
    return len(problem.shoppers) * len(problem.slots) <= _TINY_CELLS


def from_scratch(problem: Problem, ahead: Cells, control: Control) -> Schedule:
    """Short coolings come first: they give a good plan early, and often settle a small group."""
    work = _work(problem, int(ahead.sum()), control.effort)
    if is_tiny(problem):  # many fresh tries find the very best plan more surely than one long one
        return Schedule((Cooling(1 / 40, 0.4, 0.02), Cooling(1 / 40, 0.15, 0.005)) * 20, 8 * work)
    coolings = _UNDER_A_CHANGE_CAP if problem.settings.max_subgroup_changes is not None else _USUAL
    if control.time_limit is not None:
        return Schedule(coolings, work, fills_time=True)
    return Schedule(coolings, work, _CLOSE_ENOUGH[control.effort])


def around(problem: Problem, ahead: Cells, disturbed: Cells, control: Control) -> Schedule:
    """Mild coolings, in proportion to what was disturbed, for as long as they pay."""
    share = min(1.0, 0.01 + disturbed.sum() / max(ahead.sum(), 1))
    count = min(8, round(1 / share))
    work = _work(problem, int(ahead.sum()), control.effort) * share * count
    return Schedule((Cooling(1 / count, 0.03, from_best=True),) * count, work, least_gain=2e-3)


def attention(ahead: Cells, disturbed: Cells) -> NDArray[np.int64]:
    """How often moves start at each cell: three in four start where the earlier plan was disturbed."""
    return np.where(disturbed, 1 + 3 * ahead.sum() // max(disturbed.sum(), 1), 1)


def rounds(cooling: Cooling, work: float, seconds: float | None, control: Control) -> Iterator[Round]:
    """The rounds of one cooling, which takes so many seconds if they are given, and otherwise so much work."""
    count, began = math.ceil(work / _ROUND_WORK), control.seconds
    number, done = 0, 0.0
    while done < 1 and not control.should_stop():
        number += 1
        spent = control.seconds - began
        ends = number / count if seconds is None else spent * number / max(number - 1, 1) / max(seconds, 1e-9)
        before, done = done, min(max(ends, done), 1.0)
        hot, cold = (cooling.hot * (cooling.cold / cooling.hot) ** share for share in (before, done))
        yield Round(int(work / count), hot, cold, done)
    if not control.should_stop():
        yield Round(int(min(work / 30, _ROUND_WORK)), cooling.cold, cooling.cold / 100, 1.0)


def _work(problem: Problem, cells: int, effort: Effort) -> float:
    """A cell's moves cost more with more friends and views. Small groups can afford more of them."""
    friends = 2 * len(problem.pairs) / len(problem.shoppers)
    generosity = min(max((6000 / max(cells, 1)) ** 0.4, 1.0), 2.3)
    return 1000 * _EFFORT[effort] * generosity * max(cells, 1) * (20 + friends)
