import numpy as np

from solvers import score, solve
from solvers.control import Control
from solvers.relaxation import relax
from solvers.rounding import avg, packed
from tests.solvers.problems import tiny


def test_a_search_that_is_stranded_beyond_the_change_cap_comes_back_and_improves_the_plan():
    """On a long walk, friends who part late are beyond any one move. Left there, the search gains under 1%."""
    rng = np.random.default_rng(0)
    likes = rng.random((10, 150)) * (rng.random((10, 150)) < 0.4)
    friends = [(u, u + 1) for u in range(9)] + [(u, u + 2) for u in (0, 3, 6)]
    problem = tiny(likes, slots=30, friends=friends, max_subgroup_changes=0)
    assert solve(problem, effort="quick").score > 1.04 * solve(problem, method="avg", effort="quick").score


def test_under_a_change_cap_friends_of_like_taste_are_found_as_lasting_subgroups():
    """Two camps with opposite tastes, all of them friends. No one-cell move leads from one shelf for all to two."""
    rng = np.random.default_rng(1)
    camps = np.kron(np.eye(2), np.ones((4, 100))) * rng.uniform(0.6, 1, (8, 200))
    friendships = {(u, v): 0.2 for u in range(8) for v in range(8) if u != v}
    problem = tiny(camps, slots=20, friendships=friendships, max_subgroup_changes=0)
    plan = solve(problem, effort="quick").plan[:, :, 0]
    assert (plan[:4] == plan[0]).all()
    assert (plan[4:] == plan[4]).all()
    assert (plan[0] != plan[4]).all()


def test_a_party_is_packed_close_to_its_bound_before_any_search():
    rng = np.random.default_rng(2)
    likes = rng.random((8, 400)) ** 8
    problem = tiny(likes, slots=30, friendships={(u, v): 0.25 for u in range(8) for v in range(8) if u != v})
    relaxation = relax(problem, Control())
    assert score(problem, packed(problem, relaxation, Control())) > 0.98 * relaxation.bound
    assert score(problem, avg(problem, relaxation, Control(), roundings=1)) < 0.97 * relaxation.bound
