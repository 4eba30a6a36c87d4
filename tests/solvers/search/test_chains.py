import numpy as np

from solvers import solve
from tests.solvers.problems import tiny


def test_a_search_that_is_stranded_beyond_the_change_cap_comes_back_and_improves_the_plan():
    """On a long walk, friends who part late are beyond any one move. Left there, the search gains under 1%."""
    rng = np.random.default_rng(0)
    likes = rng.random((10, 150)) * (rng.random((10, 150)) < 0.4)
    friends = [(u, u + 1) for u in range(9)] + [(u, u + 2) for u in (0, 3, 6)]
    problem = tiny(likes, slots=30, friends=friends, max_subgroup_changes=0)
    assert solve(problem, effort="quick").score > 1.04 * solve(problem, method="avg", effort="quick").score
