import numpy as np
import pytest

from solvers.learning import als, ease
from solvers.learning.accuracy import hold_out_accuracy
from solvers.learning.interest import GUEST, Lines, days_of, interest_in
from solvers.learning.preferences import Mix, learn_preferences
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
    assert abs(accuracy.learned - accuracy.most_popular) < 3 * accuracy.standard_error < 0.06


def test_accuracy_is_not_given_for_a_handful_of_shoppers():
    assert hold_out_accuracy(interest_of(two_tribes(shoppers=6), (6, 40))) is None


def dated(lines, shape, friendships=None):
    """Each line is a shopper, a product and a day, then perhaps a quantity."""
    shoppers, products, days, quantities = map(np.array, zip(*((*line, 1)[:4] for line in lines), strict=True))
    blank = np.full(len(lines), BLANK)
    return interest_in(
        Lines(shoppers=shoppers, products=products, quantities=quantities, ratings=blank, shape=shape, days=days * 1.0),
        friendships,
    )


def year_of_orders(product_of):
    random = np.random.default_rng(2)
    visits = [(random.integers(400), day) for day in range(360) for _ in range(12)]
    return [(shopper, product_of(random, shopper, day), day) for shopper, day in visits]


def of_the_season(random, shopper, day):
    return (0 if day < 240 else 150) + random.integers(150 if day < 240 else 30)


def of_their_tribe(random, shopper, day):
    return shopper % 10 * 30 + random.integers(30)


def test_the_mix_follows_the_season_only_where_the_latest_orders_do():
    seasonal, steady = (dated(year_of_orders(rule), (400, 300)) for rule in (of_the_season, of_their_tribe))

    by_season, by_tribe = hold_out_accuracy(seasonal), hold_out_accuracy(steady)

    assert by_season.days_ahead == by_tribe.days_ahead == 73  # a fifth of the lines
    assert by_season.mix.recent_sales >= 1 > by_tribe.mix.recent_sales
    assert np.mean(learn_preferences(seasonal, 10, show_bought=False, mix=by_season.mix).indices >= 150) > 0.9
    assert by_tribe.learned > 3 * by_tribe.most_popular
    assert by_season.learned == pytest.approx(by_season.most_popular, abs=0.05)  # recent best sellers are as good


def test_the_check_cannot_see_what_has_not_been_sold_yet():
    lines = year_of_orders(lambda random, shopper, day: (day >= 280) * 100 + random.integers(100))
    launched_after_the_cut = [(shopper, product % 100 + 100 * (day >= 287), day) for shopper, product, day in lines]

    assert hold_out_accuracy(dated(launched_after_the_cut, (400, 200))).learned == 0


def test_a_mistyped_year_and_a_return_are_no_recent_sales():
    lines = [*year_of_orders(of_the_season), (0, 298, 30_000), *((shopper, 299, 359) for shopper in range(99))]
    lines += [(shopper, 299, 359, -1) for shopper in range(99)]

    newcomer = learn_preferences(dated(lines, (401, 300)), 20, mix=Mix(recent_sales=8))[[400]]

    assert set(newcomer.indices) <= set(range(150, 180))


def test_one_day_of_orders_is_as_good_as_undated(tribes):
    same_day = dated([(*line, 5) for line in two_tribes()], (60, 40))

    assert (learn_preferences(same_day, 10) != learn_preferences(tribes, 10)).nnz == 0
    assert hold_out_accuracy(same_day).days_ahead is None


def test_a_newcomer_starts_from_their_friends_whoever_listed_whom():
    friendships = np.array([(60, 0), (60, 2), (1, 61), (3, 61), (62, 60)])

    preferences = learn_preferences(dated([(*line, 5) for line in two_tribes()], (64, 40), friendships), 5).toarray()

    assert (preferences[60].nonzero()[0] % 2 == 0).all()
    assert (preferences[61].nonzero()[0] % 2 == 1).all()
    assert preferences[62].tolist() == preferences[63].tolist()  # a friend with no history says nothing


@pytest.mark.parametrize(("friend_is_alike", "weights"), [(True, (2, 8)), (False, (0, 0.5))])
def test_friends_count_as_far_as_they_have_like_tastes(friend_is_alike, weights):
    def popular_or_their_tribes(random, shopper, day):
        return of_their_tribe(random, shopper, day) if friend_is_alike or random.random() < 0.7 else random.integers(20)

    steps = (10, 20, 30) if friend_is_alike else (1,)
    friendships = np.array([(shopper, (shopper + step) % 400) for shopper in range(400) for step in steps])
    lines = [(shopper, product, 0) for shopper, product, _ in year_of_orders(popular_or_their_tribes)]

    assert hold_out_accuracy(dated(lines, (400, 300), friendships)).mix.friends in weights


def test_the_factors_solve_the_weighted_least_squares_however_many_pairs_are_held_at_once(monkeypatch):
    liking = dated(year_of_orders(of_their_tribe), (400, 300)).liking
    monkeypatch.setattr(als, "_PAIRS_AT_ONCE", 500)

    of_shoppers, of_products = als.factors_of(liking)

    for shopper in (0, 200, 399):
        row = liking[[shopper]].toarray()[0]
        weighted = of_products.T * (1 + als._CONFIDENCE * row)
        exact = np.linalg.solve(weighted @ of_products + als._RIDGE * np.eye(als._FACTORS), weighted @ (row > 0))
        assert of_shoppers[shopper] == pytest.approx(exact, abs=0.01)
        assert np.argmax(of_products @ exact) // 30 == shopper % 10


def test_dates_are_read_to_the_day():
    assert days_of(["1970-01-03T23:59:00+02:00", "1970-01-02", ""]).tolist() == pytest.approx(
        [2, 1, BLANK], nan_ok=True
    )
