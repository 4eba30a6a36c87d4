"""A fixed number of seeded chains, cooled side by side. They meet only between rounds, so cores change nothing."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np

from solvers.constraints import cells_ahead, subgroup_changes
from solvers.control import Control, closes_gap
from solvers.kernels.problem_arrays import arrays_of, as_plan, renumbered
from solvers.kernels.state import Chain, new_chain
from solvers.plan import EMPTY, Plan
from solvers.problem import Problem
from solvers.relaxation import Relaxation
from solvers.search import schedule as schedules
from solvers.search.anneal import anneal
from solvers.search.candidates import candidates_of
from solvers.search.move_weights import move_types_for
from solvers.search.proposals import doubtful_cells, proposals_of
from solvers.search.schedule import Round, Schedule, rounds
from solvers.settings import Effort

CHAINS = 2
DEVIATION_PRICE = 0.1  # of taking away a view of an earlier plan, as a share of what an average view earns

_HOPELESS_LOSS = 1.5  # in the same unit
_FUTILE_PRICE = 30.0  # likewise: a chain that pays this for each subgroup change beyond the cap is stranded there
_STAGE = "Improving the plan"
_PROGRESS = {"quick": (0.1, 0.15), "standard": (0.15, 0.25), None: (0.25, 0.99)}  # None: the effort that was asked for
_SPARE_TIME = 0.04  # of a time limit, for a last round that runs over
_CHECKING_SECONDS = 1.5e-6  # for each view and friend: kept back from a time limit, to check and score the plan


def improve(
    problem: Problem, relaxation: Relaxation, plan: Plan, control: Control, earlier: Plan | None = None
) -> Plan:
    """A feasible plan that is at least as good as this feasible one, its views in no particular order.

    `earlier` holds those of the plan's views that should stay unless a change clearly pays, and is EMPTY elsewhere.
    """
    if control.should_stop():
        return plan
    return Improver(problem, relaxation, plan, control, earlier).improve(relaxation.bound, control.effort)


class Improver:
    """One search, which can be taken further."""

    def __init__(
        self, problem: Problem, relaxation: Relaxation, plan: Plan, control: Control, earlier: Plan | None = None
    ) -> None:
        self.relaxation, self._problem, self._control = relaxation, problem, control
        self._ahead = cells_ahead(problem)
        self._disturbed = None if earlier is None else self._ahead & (earlier == EMPTY).all(axis=2)
        if self._disturbed is None:
            focus = doubtful_cells(problem, relaxation, plan)
        else:
            focus = schedules.focus(self._ahead, self._disturbed)
        self._search = Search(problem, relaxation, plan, earlier, focus, control.seed)
        self._checking_seconds = _CHECKING_SECONDS * (plan.size + 2 * len(problem.pairs) * plan[0].size)

    def improve(self, bound: float, effort: Effort, *, fills_time: bool = False) -> Plan:
        """With `fills_time`, a search that has no earlier plan takes all the time that is left, whatever the effort."""
        if self._disturbed is None:
            schedule = schedules.from_scratch(self._problem, self._ahead, effort, fills_time=fills_time)
        else:
            schedule = schedules.around(self._problem, self._ahead, self._disturbed, effort)
        if len(self._search.proposals.places) > 0:
            _follow(
                schedule,
                self._search,
                bound,
                self._control,
                self._checking_seconds,
                _PROGRESS[effort if effort != self._control.effort else None],
            )
        return self._search.best_plan


class Search:
    """The chains, and the arrays that they share."""

    def __init__(
        self,
        problem: Problem,
        relaxation: Relaxation,
        plan: Plan,
        earlier: Plan | None,
        focus: np.ndarray,
        seed: int,
    ) -> None:
        candidates = candidates_of(problem, relaxation)
        self.products = np.union1d(candidates.products, plan[plan != EMPTY]).astype(np.int32)
        data = arrays_of(problem, self.products, earlier)
        self.proposals = proposals_of(data, candidates, self.products, focus)
        self.move_types = move_types_for(data)
        evaluation = (np.nan, subgroup_changes(problem, plan) if data.change_budget >= 0 else 0, 0)
        seeds = np.random.SeedSequence(seed).generate_state(CHAINS, np.uint64).tolist()
        self.chains = [new_chain(data, renumbered(plan, self.products), evaluation, own_seed) for own_seed in seeds]
        for chain in self.chains:
            anneal(data, self.proposals, chain, self.move_types, 0, 1.0, 1.0)
        earned = max(abs(float(self.chains[0].now["score"])), 0.5 * abs(relaxation.bound))
        self.unit = earned / max(int(np.count_nonzero(plan != EMPTY)), 1) or 1.0  # what an average view earns
        self.data = data._replace(deviation_price=DEVIATION_PRICE * self.unit, hopeless_loss=_HOPELESS_LOSS * self.unit)
        for chain in self.chains:
            chain.scalars["change_price"] = self.unit

    @property
    def best_plan(self) -> Plan:
        return as_plan(self._leader.best_shelves, self.products, self.data.views)

    @property
    def best_score(self) -> float:
        return float(self._leader.best["score"])

    def advance(self, chain: Chain, by: Round) -> None:
        chain.scalars["price_step"] = by.price_step
        anneal(self.data, self.proposals, chain, self.move_types, by.work, by.hot * self.unit, by.cold * self.unit)

    def rescue(self) -> None:
        """A chain that is stranded beyond the change cap returns to its best plan, and strays less easily from then on.

        Friends who part after a long way together cannot be reconciled in one move, at any price.
        """
        for number, chain in enumerate(self.chains):
            price, least = chain.scalars["change_price"], chain.scalars["least_price"]
            if chain.now["changes"] > self.data.change_budget >= 0 and price > _FUTILE_PRICE * self.unit:
                chain.scalars["change_price"] = chain.scalars["least_price"] = max(3 * least, self.unit)
                self.chains[number] = self._resumed(chain, chain)

    def regroup(self) -> None:
        """Every chain goes on from the best plan so far, with its own random numbers."""
        self.chains = [self._resumed(chain, self._leader) for chain in self.chains]

    def _resumed(self, chain: Chain, source: Chain) -> Chain:
        """The chain, at the source's best plan."""
        return new_chain(self.data, source.best_shelves, source.best.item(), 0)._replace(scalars=chain.scalars)

    @property
    def _leader(self) -> Chain:
        def rank(chain: Chain) -> tuple[int, float]:
            score, changes, deviations = chain.best.item()
            return -max(changes, self.data.change_budget), score - self.data.deviation_price * deviations

        return max(self.chains, key=rank)


def _follow(
    schedule: Schedule,
    search: Search,
    bound: float,
    control: Control,
    seconds_kept: float,
    progress: tuple[float, float],
) -> None:
    left = 1.0
    seconds_kept += _SPARE_TIME * (control.seconds_left or 0.0)
    with side_by_side(control.cores) as each:
        for cooling in schedule.coolings:
            if cooling.from_best and left < 1:
                search.regroup()
            score_before, seconds = search.best_score, None
            if schedule.fills_time and control.seconds_left is not None:
                seconds = (control.seconds_left - seconds_kept) * cooling.share / left
            for this_round in rounds(cooling, schedule.work * cooling.share, seconds, control):
                list(each(partial(search.advance, by=this_round), search.chains))
                search.rescue()
                done = 1 - left + cooling.share * this_round.done
                control.report(_STAGE, progress[0] + (progress[1] - progress[0]) * done, score=search.best_score)
                if closes_gap(search.best_score, bound) or bound - search.best_score <= schedule.close_enough * abs(
                    bound
                ):
                    return
            left -= cooling.share
            if search.best_score - score_before < schedule.least_gain * abs(bound):
                return


@contextmanager
def side_by_side(cores: int) -> Iterator[Callable[..., Iterator[Any]]]:
    """A `map` that uses so many cores. With one, it starts no thread."""
    if cores == 1:
        yield map
    else:
        with ThreadPoolExecutor(min(cores, CHAINS), thread_name_prefix="chain") as pool:
            yield pool.map
