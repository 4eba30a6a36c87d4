import math

from configurator.services import snapshots
from configurator.services.setup import stored_preferences
from tests import shops


def first_three(group):
    return snapshots.capture(group, group.layout).tables.preferences.toarray()[0, :3].tolist()


def test_given_values_win_over_learned_ones_until_they_are_taken_back(group):
    shopper, products = group.shoppers.first().pk, list(group.catalog.products.values_list("pk", flat=True))
    stored_preferences.give(
        group.catalog, {shopper: stored_preferences.records(products[:2], [0.9, 0.0])}, replace=True
    )
    shops.learn(group.catalog, {shopper: stored_preferences.records(products[:3], [0.1, 0.2, 0.3])})
    assert first_three(group) == [0.9, 0.0, 0.3]

    stored_preferences.give(group.catalog, {shopper: stored_preferences.records(products[:1], [math.nan])})
    assert first_three(group) == [0.1, 0.0, 0.3]


def test_deleting_a_product_moves_no_taste_to_another(group):
    before = first_three(group)
    group.catalog.products.first().delete()
    type(group.catalog).objects.update(revision=1)
    assert first_three(group)[:2] == before[1:]
