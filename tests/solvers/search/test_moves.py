"""Each move predicts what it will change. Here every prediction is set against the plain definitions."""

from collections import Counter

import numpy as np
import pytest

from solvers import EMPTY, NoPlanFound, Rule, score, violations
from solvers.constraints import subgroup_changes
from solvers.control import Control
from solvers.kernels.problem_arrays import as_plan
from solvers.plan import empty_plan, shown
from solvers.relaxation import relax
from solvers.repair import complete, order_views
from solvers.search.anneal import anneal
from solvers.search.chains import Search
from tests.solvers.problems import OPTIONS, plan_of, random_problem, tiny

SO_HOT_THAT_ANY_MOVE_IS_MADE = 1e12
MIXES = {
    **{option: (option,) for option in OPTIONS},
    "everything": OPTIONS,
    "group-wise utility": ("social", "negative", "crowd", "group_social", "teleport", "views", "weights"),
    "a live visit": ("history", "change_cap", "views", "rules", "teleport"),
    "crowded": ("size_cap", "capacity", "views", "change_cap"),
}


def searches(options, count):
    """Searches that start from a feasible plan, and take it as the earlier plan too."""
    found = 0
    for seed in range(100):
        problem = random_problem(seed, options, shoppers=5, products=12, slots=4)
        try:
            plan = complete(problem, empty_plan(5, 4))
        except NoPlanFound:
            continue
        search = Search(problem, relax(problem, Control(effort="quick")), plan, plan, np.ones((5, 4), int), seed)
        if len(search.proposals.places):
            yield problem, plan, search
            found += 1
        if found == count:
            return
    pytest.fail(f"Too few of these problems have a plan: {options}")


def one_move(search, move_type, temperature):
    chain, only = search.chains[0], search.move_types[[move_type]]
    only["share"], chain.overrun[:] = 1e-4, 0
    anneal(search.data, search.proposals, chain, only, 1, temperature, temperature)
    return as_plan(chain.shelves, search.products, search.data.views)


def evaluation(problem, plan, earlier):
    capped = problem.settings.max_subgroup_changes is not None
    gone = sum(product not in plan[shopper, slot] for shopper, slot, _, product in shown(earlier))
    return np.array([score(problem, plan), subgroup_changes(problem, plan) if capped else 0, gone])


@pytest.mark.parametrize("options", MIXES.values(), ids=MIXES)
def test_a_move_changes_what_it_predicts_and_breaks_nothing_but_the_change_cap(options):
    made = Counter()
    for problem, earlier, search in searches(options, 4):
        plan, before = earlier, evaluation(problem, earlier, earlier)
        assert search.best_score == pytest.approx(before[0], abs=1e-4)
        for move_type in list(range(len(search.move_types))) * 8:
            moved = one_move(search, move_type, SO_HOT_THAT_ANY_MOVE_IS_MADE)
            if (moved != plan).any():
                made[move_type] += 1
                after = evaluation(problem, moved, earlier)
                assert search.chains[0].move.item() == pytest.approx(after - before, abs=1e-4)
                faults = violations(problem, order_views(problem, moved))
                assert [fault for fault in faults if "subgroup changes" not in fault] == []
                plan, before = moved, after
        assert search.chains[0].now.item() == pytest.approx(before, abs=1e-3)
    assert made.total() > 50
    assert len(made) >= 10


def test_a_move_that_is_judged_and_refused_leaves_no_trace():
    refused = 0
    for _, _, search in searches(MIXES["crowded"], 3):
        chain = search.chains[0]
        for move_type in list(range(len(search.move_types))) * 30:
            before, now = (chain.shelves[:, :-1].copy(), chain.slot_of.copy(), chain.sizes.copy()), chain.now.item()
            one_move(search, move_type, 1e-12)
            if chain.move["score"] < -1e-6 and chain.now.item() == now:
                refused += 1
                after = (chain.shelves[:, :-1], chain.slot_of, chain.sizes)
                assert all(map(np.array_equal, before, after))
    assert refused > 50


def test_the_best_plan_on_record_has_the_score_on_record():
    for problem, _, search in searches(OPTIONS, 5):
        anneal(
            search.data, search.proposals, search.chains[0], search.move_types, 200_000, search.unit, search.unit / 50
        )
        plan = order_views(problem, search.best_plan)
        assert (plan != EMPTY).any()
        assert violations(problem, plan) == []
        assert search.best_score == pytest.approx(score(problem, plan), abs=1e-3)


def test_a_shopper_who_moves_a_product_settles_with_a_friend_where_it_was():
    """Ann does best with p0 beside Ben and p2 beside Cy, but taking p0 to Ben's slot pays only with the second step."""
    likes = [[1, 0.9, 0.9, 0], [1, 0, 0, 0], [0, 0, 1, 0]]
    pins = [Rule("pin", product, shopper=u, slot=s) for u, s, product in [(1, 0, 0), (1, 1, 3), (2, 0, 3), (2, 1, 2)]]
    problem = tiny(likes, friends=[(0, 1), (0, 2)], slot_weights=[1, 30], social_weight=0.5, rules=pins)
    plan, focus = plan_of([1, 0], [0, 3], [3, 2]), np.array([[1, 0], [0, 0], [0, 0]])
    search = Search(problem, relax(problem, Control(effort="quick")), plan, None, focus, 0)
    search.data = search.data._replace(hopeless_loss=np.inf)
    move_type = np.flatnonzero(search.move_types["rejoins"])[0]
    plans = (one_move(search, move_type, 1e-12) for _ in range(200))
    assert next(moved for moved in plans if moved[0, 0, 0] == 0)[0, :, 0].tolist() == [0, 2]
