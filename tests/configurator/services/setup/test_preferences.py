import pytest

from configurator.services.errors import Refused
from configurator.services.setup import preferences, products, shoppers, stored_preferences
from tests import shops
from tests.edits import watching


@pytest.fixture
def learned(store, owner, group):
    """A shopper with learned tastes for two products, and those products."""
    shopper, liked = shoppers.create(store, owner, code="new"), list(group.catalog.products.all()[:2])
    shops.learn(group.catalog, {shopper.pk: stored_preferences.records([product.pk for product in liked], [0.8, 0.4])})
    return shopper, *liked


def read(shopper, catalog):
    return [(taste.preference, taste.source) for taste in preferences.of(shopper, catalog)]


def test_a_given_value_covers_the_learned_one_until_it_is_taken_back(owner, group, learned):
    shopper, _, second = learned
    preferences.give(shopper, second, owner, 1.0)
    assert read(shopper, group.catalog) == [(1.0, "given"), (0.8, "learned")]
    preferences.give(shopper, second, owner, None)
    assert read(shopper, group.catalog) == [(0.8, "learned"), (0.4, "learned")]


def test_a_shopper_with_no_history_is_marked(group, learned):
    shopper, first, _ = learned
    shops.learn(
        group.catalog, {shopper.pk: stored_preferences.records([first.pk], [0.3])}, from_popularity={shopper.pk}
    )
    assert read(shopper, group.catalog) == [(0.3, "popular")]


def test_deleted_products_are_passed_over(owner, group, learned):
    shopper, first, second = learned
    products.delete(first, owner)
    assert read(shopper, group.catalog) == [(0.4, "learned")]
    assert [product for product, _ in preferences.favourites([shopper], group.catalog)[shopper.pk]] == [second]


def test_a_taste_outdates_the_shoppers_groups_and_the_log_names_them_for_erasure(store, owner, group):
    shops.stock(store, "Others")
    shopper = group.shoppers.first()
    with watching(store) as seen:
        preferences.give(shopper, group.catalog.products.first(), owner, 0.123)
    assert seen.stale == {("Regulars", "Main floor")}
    assert seen.log == ["Set the taste of s0 for Product 0 to 0.123"]
    assert list(store.activity.first().shoppers.all()) == [shopper]


@pytest.mark.parametrize("preference", [-0.1, 1.1, float("nan")])
def test_a_preference_outside_the_scale_is_refused(owner, learned, preference):
    with pytest.raises(Refused, match="from 0 to 1"):
        preferences.give(*learned[:2], owner, preference)
