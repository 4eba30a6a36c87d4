"""The method `auto`. Each effort does what the one below it does and goes on from there, so it never ends worse."""

from contextlib import suppress
from functools import partial
from typing import NamedTuple

import numpy as np

from solvers.baselines import distinct_baselines
from solvers.constraints import cells_ahead, violations
from solvers.control import Control, closes_gap
from solvers.errors import NoPlanFound
from solvers.feasibility import SMALL_PROGRAM, feasible
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.relaxation import ColumnGeneration, Relaxation, relax
from solvers.repair import complete, order_views
from solvers.result import Found
from solvers.rounding import packed
from solvers.score import score
from solvers.search import Improver, close_enough, improve, lasting_subgroups, suits_partition_search
from solvers.settings import Effort, efforts_up_to

RELAXATION_SHARE = 0.4  # of what is left of a time limit
_PARTITION_SHARE = 0.3
_FIRST_SEARCH_SHARE = 0.3
_PROOF_SHARE = 0.4
_START_SLACK = 0.02  # a start from a closer relaxation is searched from, if it is within this share of the best plan


class _Reach(NamedTuple):
    """The largest problem on which `auto` tries for a proof, and how hard."""

    cells: int
    variables: int
    work: int | None  # of the integer program; None leaves it to the time limit


_REACH: dict[Effort, _Reach] = {
    "quick": _Reach(0, 0, 0),
    "standard": _Reach(120, 5_000, 2_200_000),
    "thorough": _Reach(600, SMALL_PROGRAM, 30_000_000),
}
_REACH_IN_TIME = _Reach(600, SMALL_PROGRAM, None)


def plan_afresh(problem: Problem, control: Control) -> Found:
    """Relax, round and improve. On a small problem the integer program then tries for a proof."""
    run = _Run(problem, control)
    if control.time_limit is None:
        for effort in efforts_up_to(control.effort):
            run.work_at(effort)
    else:
        run.fill_the_time()
    return Found(run.plan, run.bound)


def replan(problem: Problem, control: Control, start: Plan) -> Found:
    """Repair the earlier plan, relax around it, and improve at a price for each of its views that goes."""
    plan = feasible(
        problem, control, partial(complete, problem, start, seed=control.seed, give_up=control.must_give_up)
    )
    kept = (plan[:, :, :, None] == start[:, :, None, :]).any(axis=3) & (plan != EMPTY)
    ahead = cells_ahead(problem)
    mostly_kept = kept.any(axis=2)[ahead].sum() >= ahead.sum() / 2
    with control.share(RELAXATION_SHARE):
        relaxation = relax(problem, control, plan if mostly_kept else None)
    return Found(improve(problem, relaxation, plan, control, np.where(kept, plan, EMPTY)), relaxation.bound)


class _Run:
    """Holds the best plan and the lowest bound so far."""

    plan: Plan

    def __init__(self, problem: Problem, control: Control) -> None:
        self._problem, self._control = problem, control
        self._generation = ColumnGeneration(problem, control)
        self._improver: Improver | None = None
        self._score, self.bound = -np.inf, np.inf

    def work_at(self, effort: Effort) -> None:
        gap = close_enough(self._problem, effort)
        if self._is_within(gap):
            return
        self._generation.refine(effort)
        improver = self._prepare(effort, gap)
        if improver and not self._is_within(gap):
            self._offer(improver.improve(self.bound, effort))
        if not self._is_within(gap):
            self._prove(_REACH[effort])
        if effort == "quick":
            self._offer_baselines()

    def fill_the_time(self) -> None:
        control = self._control
        with control.share(RELAXATION_SHARE):
            for effort in efforts_up_to(control.effort):
                self._generation.refine(effort)
        with control.share(_PARTITION_SHARE):
            improver = self._prepare(control.effort, 0.0)
        self._offer_baselines()
        if improver and cells_ahead(self._problem).sum() <= _REACH_IN_TIME.cells and not self._is_within(0.0):
            with control.share(_FIRST_SEARCH_SHARE):
                self._offer(improver.improve(self.bound, control.effort))
            with control.share(_PROOF_SHARE):
                self._prove(_REACH_IN_TIME)
        if improver and not self._is_within(0.0):
            self._offer(improver.improve(self.bound, control.effort, fills_time=True))

    def _prepare(self, effort: Effort, gap: float) -> Improver | None:
        """A search from the relaxation as it now stands. None if the plan is close enough without one."""
        relaxation = self._generation.relaxation()
        self.bound = min(self.bound, relaxation.bound)
        is_known = self._improver is not None and self._improver.relaxation is relaxation
        if self._is_within(gap) or (is_known and not suits_partition_search(self._problem)):
            return self._improver
        start, least = self._start(relaxation, effort), self._score - _START_SLACK * abs(self.bound)
        if start is None or self._offer(start) < least:
            start = self.plan
        is_done = self._is_within(gap) if self._control.time_limit is None else self._control.interrupted
        self._improver = None if is_done else Improver(self._problem, relaxation, start, self._control)
        return self._improver

    def _start(self, relaxation: Relaxation, effort: Effort) -> Plan | None:
        """A rounding, or under a tight change cap lasting subgroups. Only the first start must be found."""
        problem, control, starts = self._problem, self._control, []
        if suits_partition_search(problem):
            with suppress(NoPlanFound):
                starts.append(lasting_subgroups(problem, relaxation, control, effort))
        if self._score == -np.inf and not starts:
            return feasible(problem, control, partial(packed, problem, relaxation, control))
        if not starts or (problem.settings.max_subgroup_changes or 0) >= len(problem.pairs):
            with suppress(NoPlanFound):
                starts.append(packed(problem, relaxation, control))
        return max(starts, key=partial(score, problem), default=None)

    def _offer_baselines(self) -> None:
        plans = distinct_baselines(self._problem, self._control.seed)
        while not self._is_within(0.0) and (plan := next(plans, None)) is not None:
            if score(self._problem, plan) > self._score and not violations(self._problem, plan):
                self._offer(plan)

    def _prove(self, reach: _Reach) -> None:
        """Let the integer program close what is left of the gap."""
        if cells_ahead(self._problem).sum() > reach.cells or self._is_within(0.0):
            return
        from solvers.exact import program_size, solve_exactly

        if program_size(self._problem) <= reach.variables:
            start = order_views(self._problem, self.plan)
            plan, bound, _ = solve_exactly(self._problem, self._control, start, work_limit=reach.work)
            self._offer(plan)
            self.bound = min(self.bound, bound)

    def _offer(self, plan: Plan) -> float:
        if (earned := score(self._problem, plan)) > self._score:
            self.plan, self._score = plan, earned
        return earned

    def _is_within(self, gap: float) -> bool:
        """Also true, once there is a plan, when the time is up."""
        if self._score == -np.inf:
            return False
        is_close = self.bound - self._score <= gap * abs(self.bound) or closes_gap(self._score, self.bound)
        return is_close or self._control.should_stop()
