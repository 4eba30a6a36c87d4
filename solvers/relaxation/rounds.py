"""Column generation: solve on the candidates, price the catalog, take in what is missing, and go round again."""

from typing import NamedTuple

import numpy as np

from solvers.control import Control, Effort
from solvers.plan import Plan
from solvers.problem import Problem
from solvers.relaxation.descent import Descent, Solution
from solvers.relaxation.formulation import formulate
from solvers.relaxation.gains import Gains, Integers, gains_of
from solvers.relaxation.guess import first_guess
from solvers.relaxation.pricing import bare_prices
from solvers.relaxation.proof import Proof, prove, prove_at
from solvers.relaxation.result import Relaxation

STAGE = "Proving what is possible"
_SHARE_OF_PROGRESS = 0.25
_WORK_BETWEEN_CHECKS = 20_000_000


class Schedule(NamedTuple):
    iterations: tuple[int, ...]  # for each round
    least_work: int  # in a round: a small program is cheap to solve closely
    tolerance: float  # done when the fractions earn within this share of the bound


_SCHEDULES: dict[Effort, Schedule] = {
    "quick": Schedule((20, 40, 40), 500_000, 5e-3),
    "standard": Schedule((30, 60, 100, 100, 100, 100), 2_000_000, 5e-4),
    "thorough": Schedule((30, 60, 100, 200, 400, 400, 800, 800, 800, 800), 10_000_000, 2e-5),
}
_REPLANNING = Schedule((30,), 200_000, 5e-3)
_MOST_ITERATIONS = 2_000


def relax(problem: Problem, control: Control, start: Plan | None = None) -> Relaxation:
    """The bound holds for the whole catalog wherever this stops.

    With `start`, an earlier plan that may have gaps, only one short round is made from it: quick, and less tight.
    """
    schedule = _SCHEDULES[control.effort] if start is None else _REPLANNING
    gains = gains_of(problem)
    keys, solution = first_guess(gains, start)
    bound = np.inf
    for number, iterations in enumerate(schedule.iterations, start=1):
        if control.should_stop():
            break
        formulation = formulate(gains, keys, solution.values, solution.row_prices)
        descent = Descent(formulation.program, solution)
        if not _descend(descent, iterations, schedule.least_work, control):
            break
        proof, solution = prove(gains, formulation, descent), descent.solution()
        keys, bound = np.union1d(keys, proof.entrants), min(bound, proof.bound)
        control.report(STAGE, _SHARE_OF_PROGRESS * number / len(schedule.iterations), bound=bound)
        if number > 1 and bound - gains.settled - descent.earned() <= schedule.tolerance * abs(bound):
            break
    if bound == np.inf:
        bound = _proof_of_guess(gains, solution).bound
        control.report(STAGE, 0.0, bound=bound)
    return _relaxation(gains, keys, solution, bound)


def _descend(descent: Descent, iterations: int, least_work: int, control: Control) -> bool:
    """Whether it ran to the end."""
    iterations = max(iterations, min(least_work // descent.work, _MOST_ITERATIONS))
    batch = _WORK_BETWEEN_CHECKS // descent.work + 1
    for done in range(0, iterations, batch):
        if control.should_stop():
            return False
        descent.run(min(batch, iterations - done), last=done + batch >= iterations)
    return True


def _proof_of_guess(gains: Gains, guess: Solution) -> Proof:
    return prove_at(gains, bare_prices(gains, guess.block_prices.reshape(gains.openings.most.shape)))


def _relaxation(gains: Gains, keys: Integers, solution: Solution, bound: float) -> Relaxation:
    """Puts the pins back, and gives each slot's whole share of the fractions to the level it mostly belongs to."""
    problem, levels, fixed = gains.problem, gains.levels, gains.openings.fixed
    pins = fixed[gains.openings.ahead[fixed[:, 0], fixed[:, 1]]]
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
