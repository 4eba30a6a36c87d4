"""Column generation: solve on the candidates, price the catalog, take in what is missing, and go round again."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solvers.assortment import assortment_of
from solvers.control import Control
from solvers.plan import Plan
from solvers.problem import Problem
from solvers.relaxation.configuration_lp import configuration_lp, suits_configuration_lp
from solvers.relaxation.dual_bound import DualBound, bound_from_prices, configuration_bound, dual_bound
from solvers.relaxation.formulation import formulate
from solvers.relaxation.initial_point import initial_point
from solvers.relaxation.nesting_terms import suits_nesting
from solvers.relaxation.objective import objective_of
from solvers.relaxation.pair_terms import cap_can_bind
from solvers.relaxation.pdhg import Pdhg, Solution
from solvers.relaxation.pricing import Stopped
from solvers.relaxation.result import Relaxation, SubgroupFractions
from solvers.relaxation.subgroup_terms import NO_SUBGROUPS, renewed, suits_subgroups, with_subgroups
from solvers.settings import Effort, efforts_up_to

STAGE = "Proving what is possible"
_SHARE_OF_PROGRESS = 0.1
_WORK_BETWEEN_CHECKS = 20_000_000


class Schedule(NamedTuple):
    """What one effort adds to those below it."""

    iterations: tuple[int, ...]  # for each round
    least_work: int  # in a round: a small program is cheap to solve closely
    tolerance: float  # done when the fractions earn within this share of the bound
    configuration_iterations: int = 0
    more_iterations: tuple[int, ...] = ()  # for further rounds, where subgroups, sections or the change cap are stated


_SCHEDULES: dict[str, Schedule] = {
    "quick": Schedule((30, 40, 40), 2_000_000, 5e-3, 0, (40,)),
    "standard": Schedule((80, 100, 100, 100), 2_000_000, 1e-3, 800, (120, 150)),
    "thorough": Schedule((200, 400, 400, 800, 800), 10_000_000, 2e-5, 4_000, (1600,)),
}
_REPLANNING = Schedule((30,), 200_000, 5e-3)
_FEW_CELLS = 1_500  # up to here, quick effort keeps to the tolerance of standard, which then has nothing to add
_MANY_CELLS = 40_000  # from here, standard keeps to that of quick: a further round costs more memory than it is worth
_ROUNDS_UNDER_A_CAP = 4  # its rows come in as they are broken, and until then the fractions earn too much
_FIRST_SUBGROUP_PRICES = 0.7  # of those guessed for pairs, which overrate what a place earns
_SMALL_CATALOG = 50  # all of it is passed on: under caps and rules, a best plan may need what the fractions shun
_MOST_ITERATIONS = 1_000  # that `least_work` can ask for


def relax(problem: Problem, control: Control, start: Plan | None = None) -> Relaxation:
    """The bound holds for the whole catalog wherever this stops.

    With `start`, an earlier plan that may have gaps, only one short round is made from it: quick, and less tight.
    """
    generation = ColumnGeneration(problem, control, start)
    if start is not None:
        generation.follow(_REPLANNING)
    else:
        for effort in efforts_up_to(control.effort):
            generation.refine(effort)
    return generation.relaxation()


class ColumnGeneration:
    """Each effort goes on from where the one below it ended, so the bound only falls."""

    def __init__(self, problem: Problem, control: Control, start: Plan | None = None) -> None:
        self._problem, self._control = problem, control
        self._objective = objective_of(problem)
        self._keys, self._solution = initial_point(self._objective, start)
        self._subgroups, self._nests = NO_SUBGROUPS, False
        self._bound, self._earned, self._rounds = np.inf, -np.inf, 0
        self._least_rounds = _ROUNDS_UNDER_A_CAP if cap_can_bind(problem) else 1
        self._relaxation: Relaxation | None = None
        if assortment_of(problem).least.any():  # should its candidates fall short, such a rule's price runs away
            self._lower_bound(bound_from_prices(self._objective, self._solution.block_prices).bound)
        if start is None and suits_subgroups(problem):
            self._objective = with_subgroups(self._objective)
            self._take_in(bound_from_prices(self._objective, _FIRST_SUBGROUP_PRICES * self._solution.block_prices))

    def refine(self, effort: Effort) -> None:
        schedule, problem = _SCHEDULES[effort], self._problem
        cells = len(problem.shoppers) * len(problem.slots)
        if cells <= _FEW_CELLS and not assortment_of(problem).applies:
            schedule = schedule._replace(tolerance=min(schedule.tolerance, _SCHEDULES["standard"].tolerance))
        if cells >= _MANY_CELLS and effort == "standard":
            schedule = schedule._replace(tolerance=_SCHEDULES["quick"].tolerance)
        if effort != "quick" and not self._nests and suits_nesting(problem):
            self._nests, self._least_rounds = True, self._rounds + _ROUNDS_UNDER_A_CAP
        for_sections = assortment_of(problem).slots_in and (cells <= _FEW_CELLS or effort == "thorough")
        if self._nests or self._objective.meetings is not None or for_sections:
            schedule = schedule._replace(iterations=schedule.iterations + schedule.more_iterations)
        self.follow(schedule)

    def follow(self, schedule: Schedule) -> None:
        with suppress(Stopped):
            for iterations in schedule.iterations:
                if self._rounds >= self._least_rounds and self._bound - self._earned <= schedule.tolerance * abs(
                    self._bound
                ):
                    break
                self._round(iterations, schedule.least_work)
            if schedule.configuration_iterations and suits_configuration_lp(self._problem):
                self._lower_bound(self._bound_by_configurations(schedule.configuration_iterations))

    def relaxation(self) -> Relaxation:
        """The same object for as long as nothing has changed."""
        if self._bound == np.inf:
            self._lower_bound(bound_from_prices(self._objective, self._solution.block_prices).bound)
        if self._relaxation is None:
            self._relaxation = self._read_out()
        return self._relaxation

    def _round(self, iterations: int, least_work: int) -> None:
        objective, control = self._objective, self._control
        self._check()
        formulation = formulate(objective, self._keys, self._solution, self._subgroups, nests=self._nests)
        self._check()
        pdhg = Pdhg(formulation.program, self._solution)
        self._iterate(pdhg, max(iterations, min(least_work // pdhg.work, _MOST_ITERATIONS)))
        dual = dual_bound(objective, formulation, pdhg, control.should_stop)
        self._solution, self._earned = pdhg.solution(), objective.settled + pdhg.earned()
        self._rounds += 1
        self._take_in(dual)

    def _take_in(self, dual: DualBound) -> None:
        self._keys = np.union1d(self._keys, dual.entrants)
        if dual.subgroups is not None:
            self._subgroups = renewed(self._subgroups, dual.subgroups, self._solution, self._objective)
            self._keys = np.union1d(self._keys, self._subgroups.memberships(self._problem)[1])
        self._lower_bound(dual.bound)

    def _lower_bound(self, bound: float) -> None:
        self._bound, self._relaxation = min(self._bound, bound), None
        self._control.report(STAGE, _SHARE_OF_PROGRESS * self._rounds / (self._rounds + 2), bound=self._bound)

    def _bound_by_configurations(self, iterations: int) -> float:
        self._check()
        program = configuration_lp(self._problem)
        pdhg = Pdhg(program, Solution(np.zeros(len(program.blocks.least))))
        self._iterate(pdhg, iterations)
        return configuration_bound(program.blocks, pdhg.dual())

    def _iterate(self, pdhg: Pdhg, iterations: int) -> None:
        batch = _WORK_BETWEEN_CHECKS // pdhg.work + 1
        for left in range(iterations, 0, -batch):
            self._check()
            pdhg.run(min(batch, left), left)

    def _check(self) -> None:
        if self._control.should_stop():
            raise Stopped

    def _read_out(self) -> Relaxation:
        """Puts the pins back, and gives each slot's whole share of the fractions to the level it mostly belongs to."""
        problem, levels, open_views, keys = (
            self._problem,
            self._objective.levels,
            self._objective.open_views,
            self._keys,
        )
        pins = open_views.fixed[open_views.ahead[open_views.fixed[:, 0], open_views.fixed[:, 1]]]
        if len(problem.products) <= _SMALL_CATALOG:
            keys = np.flatnonzero(np.tile(open_views.on_offer, len(problem.shoppers)))
        pin_keys, firsts = np.unique(pins[:, 0] * len(problem.products) + pins[:, 2], return_index=True)
        keys, homes = np.union1d(keys, pin_keys), np.eye(len(levels.weights))[levels.of_slots]
        fractions = np.column_stack(
            [self._solution.values.get(("view", level), keys) for level in range(homes.shape[1])]
        )
        fractions = np.einsum("cl,lh->ch", fractions.clip(0, 1), levels.parts.T @ homes / levels.sizes[:, None])
        fractions[np.searchsorted(keys, pin_keys)] = homes[pins[firsts, 1]]
        fractions /= np.maximum(fractions.sum(axis=1, keepdims=True), 1)
        shoppers, products = np.divmod(keys, len(problem.products))
        subgroups = self._subgroups
        return Relaxation(
            bound=self._bound,
            slot_levels=levels.of_slots,
            starts=np.searchsorted(shoppers, np.arange(len(problem.shoppers) + 1)),
            products=products.astype(np.int32),
            fractions=fractions.astype(np.float32),
            subgroups=SubgroupFractions(
                subgroups.products, subgroups.levels, subgroups.members, subgroups.values(self._solution)
            ),
        )
