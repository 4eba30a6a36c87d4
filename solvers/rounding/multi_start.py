"""The paper's two algorithms: each rounds several times, and keeps the best plan."""

import math
from collections.abc import Iterable, Iterator
from itertools import count, islice

import numpy as np

from solvers.control import Control
from solvers.errors import InvalidProblem, NoPlanFound
from solvers.kernels.problem_arrays import Ints
from solvers.plan import Plan
from solvers.problem import Problem
from solvers.relaxation import Relaxation
from solvers.rounding.partial_solution import PartialSolution
from solvers.rounding.rounder import CapStrategy, FormSubgroups, Rounder
from solvers.rounding.stages import choose_subgroups, sample_subgroups
from solvers.score import score

DEFAULT_RATIO = 0.7  # in the range that the paper finds best, and the best on our benchmark problems

_ROUNDINGS = {"quick": 4, "standard": 16, "thorough": 64}
_FULL_SIZE = 10_000  # views in a plan; larger ones get fewer roundings in proportion
_ROUNDINGS_UNDER_A_CAP = {
    "quick": 2,
    "standard": 6,
    "thorough": 16,
}  # AVG-D rounds more than once only under a change cap
_STEPS_BETWEEN_CHECKS = 2000
_MOST_FAILURES = 2  # each is a long search for a repair

_PRICES, _CLOSENESSES, _CAP_MULTIPLES = (1, 2, 0.5, 4, 0.25), (0.5, 0.2, 0.8), (1, 1, 1, 1.25)


def avg(problem: Problem, relaxation: Relaxation, control: Control, *, roundings: int | None = None) -> Plan:
    """The best of several random roundings: as many as the effort allows, unless `roundings` says."""
    rounder = Rounder(problem, relaxation)
    roundings = roundings or _scaled(_ROUNDINGS[control.effort], problem)
    return _best(rounder, _attempts(rounder, sample_subgroups, control.seed), roundings, control)


def avg_d(problem: Problem, relaxation: Relaxation, control: Control, ratio: float | None = None) -> Plan:
    """The deterministic rounding, which no seed affects. `ratio` is r, the weight of the utility still to come."""
    ratio = DEFAULT_RATIO if ratio is None else ratio
    if not 0 <= ratio < math.inf:
        raise InvalidProblem(f"ratio must be a number, 0 or more, not {ratio!r}.")

    def form(solution: PartialSolution, slots: Ints) -> None:
        solution.scalars["ratio"] = ratio
        while not control.should_stop():
            if choose_subgroups(solution, slots, _STEPS_BETWEEN_CHECKS) < _STEPS_BETWEEN_CHECKS:
                return
        sample_subgroups(solution, slots)  # the quickest way to a whole plan

    rounder = Rounder(problem, relaxation)
    roundings = 1 if rounder.allowance is None else _scaled(_ROUNDINGS_UNDER_A_CAP[control.effort], problem)
    return _best(rounder, _attempts(rounder, form, seed=0), roundings, control)


def packed(problem: Problem, relaxation: Relaxation, control: Control) -> Plan:
    """The start of a search. Packing takes no notice of subgroup changes, so under a cap this is one AVG rounding."""
    if problem.settings.max_subgroup_changes is not None:
        return avg(problem, relaxation, control, roundings=1)
    rounder = Rounder(problem, relaxation)
    return rounder.finish(rounder.pack(), control.seed, control.must_give_up)


def _scaled(roundings: int, problem: Problem) -> int:
    views = len(problem.shoppers) * len(problem.slots) * problem.settings.max_views
    return math.ceil(roundings * min(1, _FULL_SIZE / views))


def _attempts(rounder: Rounder, form: FormSubgroups, seed: int) -> Iterator[Plan | None]:
    """Endless roundings, with gaps. Under a change cap they vary in strategy, and those that miss it are None."""
    random = np.random.default_rng(seed % 2**64)
    for attempt in count():
        own_seed = int(random.integers(2**63))
        if rounder.allowance is None or attempt % 8 == 1:
            yield rounder.within_cap(rounder.round_freely(form, own_seed))
        else:
            strategy = CapStrategy(*(each[attempt % len(each)] for each in (_PRICES, _CLOSENESSES, _CAP_MULTIPLES)))
            plan = rounder.round_under_cap(form, own_seed, strategy)
            yield plan if strategy.cap_multiple == 1 else rounder.within_cap(plan)


def _best(rounder: Rounder, attempts: Iterable[Plan | None], roundings: int, control: Control) -> Plan:
    plans: list[tuple[float, Plan]] = []
    failures: list[NoPlanFound] = []
    for attempt, partial in enumerate(islice(attempts, roundings)):
        if partial is not None:
            try:
                plan = rounder.finish(partial, seed=attempt, give_up=control.must_give_up)
            except NoPlanFound as failure:
                failures.append(failure)
            else:
                if roundings == 1:
                    return plan
                plans = [max([*plans, (score(rounder.problem, plan), plan)], key=lambda scored: scored[0])]
                control.report("Forming subgroups", 0.5 + (attempt + 1) / roundings / 2, score=plans[0][0])
        if control.should_stop() or len(failures) == _MOST_FAILURES:
            break
    if not plans:
        raise failures[0]
    return plans[0][1]
