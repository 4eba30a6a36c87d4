import numpy as np
from scipy.sparse import csr_array

from solvers.learning.friendships import closeness_of, friendship_strengths


def test_shared_taste_and_shared_friends_each_make_a_tie_stronger():
    tastes = csr_array([[1, 0], [0, 1], [1, 0], [1, 0], [1, 0], [0, 1], [0, 0]], dtype=float)
    pairs = np.array([(0, 1), (2, 3), (4, 5), (6, 4), (6, 5)])

    nothing_shared, taste_shared, friend_shared, *_ = closeness_of(pairs, tastes)

    assert 0 < nothing_shared < min(taste_shared, friend_shared)


def test_fifty_friends_count_for_no_more_than_ones_own_taste():
    pairs = np.array([(0, friend) for friend in range(1, 51)] + [(1, 0)])

    strengths = friendship_strengths(pairs[:, 0], closeness_of(pairs, csr_array(np.ones((51, 3)))))

    assert 0.99 < strengths[:50].sum() <= 1
    assert strengths[50] > 10 * strengths[0]
