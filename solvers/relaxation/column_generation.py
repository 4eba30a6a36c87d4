"""Column generation: solve on the candidates, price the catalog, take in what is missing, and go round again."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from solvers.control import Control, Effort
from solvers.plan import Plan
from solvers.problem import Problem
from solvers.relaxation.configuration_lp import configuration_lp, suits_configuration_lp
from solvers.relaxation.dual_bound import DualBound, bound_from_prices, configuration_bound, dual_bound
from solvers.relaxation.formulation import formulate
from solvers.relaxation.initial_point import initial_point
from solvers.relaxation.objective import Objective, objective_of
from solvers.relaxation.pair_terms import cap_can_bind
from solvers.relaxation.pdhg import Pdhg, Solution
from solvers.relaxation.pricing import Stopped
from solvers.relaxation.result import Relaxation
from solvers.relaxation.sparse_tables import Integers

STAGE = "Proving what is possible"
_SHARE_OF_PROGRESS = 0.25
_WORK_BETWEEN_CHECKS = 20_000_000


class Schedule(NamedTuple):
    iterations: tuple[int, ...]  # for each round
    least_work: int  # in a round: a small program is cheap to solve closely
    tolerance: float  # done when the fractions earn within this share of the bound
    configuration_iterations: int


_SCHEDULES: dict[Effort, Schedule] = {
    "quick": Schedule((20, 40, 40), 500_000, 5e-3, 0),
    "standard": Schedule((30, 60, 100, 100, 100, 100), 2_000_000, 1e-3, 800),
    "thorough": Schedule((30, 60, 100, 200, 400, 400, 800, 800), 10_000_000, 2e-5, 4_000),
}
_REPLANNING = Schedule((30,), 200_000, 5e-3, 0)
_ROUNDS_UNDER_A_CAP = 4  # its rows come in as they are broken, and until then the fractions earn too much
_SMALL_CATALOG = 50  # all of it is passed on: under caps and rules, a best plan may need what the fractions shun
_MOST_ITERATIONS = 1_000  # that `least_work` can ask for


def relax(problem: Problem, control: Control, start: Plan | None = None) -> Relaxation:
    """The bound holds for the whole catalog wherever this stops.

    With `start`, an earlier plan that may have gaps, only one short round is made from it: quick, and less tight.
    """
    schedule = _SCHEDULES[control.effort] if start is None else _REPLANNING
    objective = objective_of(problem)
    keys, solution = initial_point(objective, start)
    bound, least_rounds = np.inf, _ROUNDS_UNDER_A_CAP if cap_can_bind(problem) else 1
    with suppress(Stopped):
        for number, iterations in enumerate(schedule.iterations, start=1):
            dual, solution, earned = _round(objective, keys, solution, iterations, schedule.least_work, control)
            keys, bound = np.union1d(keys, dual.entrants), min(bound, dual.bound)
            control.report(STAGE, _SHARE_OF_PROGRESS * number / len(schedule.iterations), bound=bound)
            if number >= least_rounds and bound - earned <= schedule.tolerance * abs(bound):
                break
        if schedule.configuration_iterations and suits_configuration_lp(problem):
            bound = min(bound, _bound_by_configurations(problem, schedule.configuration_iterations, control))
    if bound == np.inf:
        bound = bound_from_prices(objective, solution.block_prices).bound
    control.report(STAGE, _SHARE_OF_PROGRESS, bound=bound)
    return _relaxation(objective, keys, solution, bound)


def _round(
    objective: Objective, keys: Integers, earlier: Solution, iterations: int, least_work: int, control: Control
) -> tuple[DualBound, Solution, float]:
    """Returns also about what the fractions earn."""
    _check(control)
    formulation = formulate(objective, keys, earlier)
    _check(control)
    pdhg = Pdhg(formulation.program, earlier)
    _iterate(pdhg, max(iterations, min(least_work // pdhg.work, _MOST_ITERATIONS)), control)
    dual = dual_bound(objective, formulation, pdhg, control.should_stop)
    return dual, pdhg.solution(), objective.settled + pdhg.earned()


def _bound_by_configurations(problem: Problem, iterations: int, control: Control) -> float:
    _check(control)
    program = configuration_lp(problem)
    pdhg = Pdhg(program, Solution(np.zeros(len(program.blocks.least))))
    _iterate(pdhg, iterations, control)
    return configuration_bound(program.blocks, pdhg.dual())


def _iterate(pdhg: Pdhg, iterations: int, control: Control) -> None:
    batch = _WORK_BETWEEN_CHECKS // pdhg.work + 1
    for left in range(iterations, 0, -batch):
        _check(control)
        pdhg.run(min(batch, left), left)


def _check(control: Control) -> None:
    if control.should_stop():
        raise Stopped


def _relaxation(objective: Objective, keys: Integers, solution: Solution, bound: float) -> Relaxation:
    """Puts the pins back, and gives each slot's whole share of the fractions to the level it mostly belongs to."""
    problem, levels, fixed = objective.problem, objective.levels, objective.open_views.fixed
    pins = fixed[objective.open_views.ahead[fixed[:, 0], fixed[:, 1]]]
    if len(problem.products) <= _SMALL_CATALOG:
        keys = np.flatnonzero(np.tile(objective.open_views.on_offer, len(problem.shoppers)))
    pin_keys, firsts = np.unique(pins[:, 0] * len(problem.products) + pins[:, 2], return_index=True)
    keys, homes = np.union1d(keys, pin_keys), np.eye(len(levels.weights))[levels.of_slots]
    fractions = np.column_stack([solution.values.get(("view", level), keys) for level in range(homes.shape[1])])
    fractions = np.einsum("cl,lh->ch", fractions.clip(0, 1), levels.parts.T @ homes / levels.sizes[:, None])
    fractions[np.searchsorted(keys, pin_keys)] = homes[pins[firsts, 1]]
    fractions /= np.maximum(fractions.sum(axis=1, keepdims=True), 1)
    shoppers, products = np.divmod(keys, len(problem.products))
    return Relaxation(
        bound=bound,
        slot_levels=levels.of_slots,
        starts=np.searchsorted(shoppers, np.arange(len(problem.shoppers) + 1)),
        products=products.astype(np.int32),
        fractions=fractions.astype(np.float32),
    )
