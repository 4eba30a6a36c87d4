import numpy as np

from configurator.charts.tags import ALONE, companions_first, largest_first, letter, subgroup_tags


def plan_of(*walks):
    return np.array(walks, dtype=np.int32)[:, :, None]


def letters(*walks):
    return ["".join(letter(tag) or "-" for tag in row) for row in subgroup_tags(plan_of(*walks)).tolist()]


def test_a_subgroup_keeps_its_letter_when_another_outgrows_it():
    assert letters([0, 1], [0, 1], [0, 2], [3, 2], [3, 2]) == ["AA", "AA", "AB", "BB", "BB"]


def test_the_larger_part_of_a_split_keeps_the_letter():
    assert letters([0, 1], [0, 1], [0, 2], [0, 2], [0, 2]) == ["AB", "AB", "AA", "AA", "AA"]


def test_friends_who_meet_again_get_their_letter_back():
    assert letters([0, 1, 2], [0, 1, 2], [3, 4, 6], [3, 5, 6]) == ["AAA", "AAA", "B-B", "B-B"]


def test_strangers_do_not_inherit_the_letter_of_the_slot_before():
    assert letters([0, 1], [0, 2], [3, 5], [4, 5]) == ["A-", "A-", "-B", "-B"]


def test_at_each_slot_tags_match_exactly_where_products_do():
    plan = np.random.default_rng(0).integers(25, size=(60, 12, 1), dtype=np.int32)
    for tags, products in zip(subgroup_tags(plan).T, plan[:, :, 0].T, strict=True):
        shared = np.bincount(products)[products] > 1
        assert np.array_equal(tags != ALONE, shared)
        assert np.array_equal(np.equal.outer(*[tags[shared]] * 2), np.equal.outer(*[products[shared]] * 2))


def test_the_subgroup_with_the_most_cells_becomes_the_first():
    assert largest_first(np.array([[0, 2, 2], [0, 2, 2], [1, ALONE, 2]])).tolist() == [[1, 0, 0], [1, 0, 0], [2, -1, 0]]
    assert largest_first(np.full((1, 2), ALONE)).tolist() == [[ALONE, ALONE]]


def test_letters_go_on_past_z():
    assert [letter(tag) for tag in (0, 25, 26, 27, 702)] == ["A", "Z", "AA", "AB", "AAA"]


def test_companions_stand_in_neighbouring_rows():
    order = companions_first(plan_of([0, 1, 2], [3, 4, 5], [6, 1, 2], [7, 4, 5]))
    assert {frozenset(order[:2]), frozenset(order[2:])} == {frozenset({0, 2}), frozenset({1, 3})}
