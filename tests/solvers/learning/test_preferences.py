import numpy as np
import pytest

from solvers.learning import ease
from solvers.learning.accuracy import hold_out_accuracy
from solvers.learning.interest import GUEST, Lines, interest_in
from solvers.learning.preferences import learn_preferences
from tests.uploads import two_tribes

BLANK = np.nan


def interest_of(lines, shape):
    """Each line is a shopper and a product, then perhaps a quantity and a rating."""
    shoppers, products, quantities, ratings = map(
        np.array, zip(*((*line, BLANK, BLANK)[:4] for line in lines), strict=True)
    )
    return interest_in(Lines(shoppers=shoppers, products=products, quantities=quantities, ratings=ratings, shape=shape))


@pytest.fixture(scope="module")
def tribes():
    return interest_of(two_tribes(), (60, 40))


def test_returns_net_out():
    interest = interest_of([(0, 0, 3), (0, 0, -1), (0, 1, 0.3), (0, 1, -0.1), (0, 1, -0.2), (1, 1, -2)], (2, 2))

    assert interest.liking.toarray().tolist() == [[1, 0], [0, 0]]


def test_the_latest_rating_counts_and_a_poor_one_stays_low():
    interest = interest_of([(0, 0, BLANK, 5), (0, 0, BLANK, 1), (0, 1, BLANK, 5)], (1, 2))

    poor, good = learn_preferences(interest, 2).toarray()[0]
    assert poor <= 0.2 < 0.75 <= good


def test_guests_count_toward_popularity_alone():
    guests = [(GUEST, 1, 1), (GUEST, 1, 1), (GUEST, 2, 5), (GUEST, 2, -5)]

    interest = interest_of([(0, 0, 1), *guests], (2, 3))

    newcomer = learn_preferences(interest, 3).toarray()[1]
    assert (interest.liking.nnz, interest.has_history.tolist()) == (1, [True, False])
    assert newcomer[1] > newcomer[0] > newcomer[2] == 0


def test_shoppers_get_their_own_tribes_products_and_nothing_bought(tribes):
    shoppers, products = learn_preferences(tribes, 5, show_bought=False).nonzero()

    assert np.bincount(shoppers).tolist() == [5] * 60
    assert (shoppers % 2 == products % 2).all()
    assert not tribes.liking[shoppers, products].any()


def test_preferences_share_one_scale_whatever_the_quantities():
    interest = interest_of([(*line, 1e9 if line[0] == 0 else 1) for line in two_tribes()], (60, 40))

    bests = learn_preferences(interest, 40, show_bought=False).max(axis=1).toarray()

    assert 0.4 < bests.min() < bests.max() < 0.9
    assert learn_preferences(interest, 40).max() <= 1


def test_products_outside_the_core_are_still_learned(tribes):
    model = ease.affinity_of(tribes, core_size=4)

    scores = model.scores(tribes.liking[[0]])[0]

    assert scores[0::2].min() > 0 == scores[1::2].max()


def test_the_result_does_not_depend_on_how_much_is_held_at_once(tribes, monkeypatch):
    whole = learn_preferences(tribes, 40).toarray()
    monkeypatch.setattr(ease, "_CELLS_AT_ONCE", 100)

    assert learn_preferences(tribes, 40).toarray() == pytest.approx(whole, abs=1e-6)


def test_accuracy_finds_no_taste_where_there_is_none():
    random = np.random.default_rng(1)
    lines = [(shopper, product) for shopper in range(600) for product in random.choice(200, 10, replace=False)]

    accuracy = hold_out_accuracy(interest_of(lines, (600, 200)))

    assert accuracy.learned == pytest.approx(accuracy.list_length / 192, abs=0.04)


def test_accuracy_is_not_given_for_a_handful_of_shoppers():
    assert hold_out_accuracy(interest_of(two_tribes(shoppers=6), (6, 40))) is None
