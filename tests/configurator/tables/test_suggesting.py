from collections import Counter

import pytest

from configurator.tables.suggesting import suggest


def categories_of(*names, given=()):
    return suggest([name for name in names for _ in range(3)], [each for each in given for _ in range(3)])[0][::3]


@pytest.mark.parametrize(
    ("name", "category"),
    [
        ("Retro wall clocks, 30cm", "Clocks"),
        ("DOORMAT LEMON CAKE", "Doormats and rugs"),
        ("Tartan hot water bottle", "Hot water bottles and warmers"),
        ("Steel water bottle", "Mugs and drinkware"),
        ("Mug in a canvas bag", "Mugs and drinkware"),
        ("Dark chocolate 70%", "Sweets and snacks"),
        ("Christmas tea towel", "Christmas"),
    ],
)
def test_a_category_follows_the_kind_of_product(name, category):
    assert categories_of(name) == [category]


def test_too_few_for_a_category_go_to_their_department_and_the_unknown_to_other():
    assert suggest(["Linen shirt", "Wool socks", "Zorble", ""])[0] == ["Clothing", "Clothing", "Other", "Other"]


def test_a_product_joins_the_shops_own_category_for_its_kind():
    assert categories_of("Oak lamp", "Brass lamp", "Tent", given=["Glow", "", ""]) == ["Glow", "Glow", "Camping"]


def test_a_specialists_catalog_is_divided_by_kind():
    names = [f"{a}{b}x {kind}" for kind in ("ring", "necklace", "brooch", "anklet") for a in "abcd" for b in "efgh"]
    assert Counter(suggest(names)[0]) == {"Rings": 16, "Necklaces": 16, "Brooches": 16, "Anklets": 16}


def test_names_in_another_language_go_by_the_noun_that_they_share():
    names = [f"{noun} {look}" for noun in ("Théière", "Bougie") for look in ("fleurie", "rayée", "émaillée")]
    assert suggest(names)[0] == ["Théière"] * 3 + ["Bougie"] * 3


def test_colours_and_sizes_of_one_product_are_a_family():
    names = [
        "Red Harbour alarm clock",
        "HARBOUR ALARM CLOCK BLUE 12CM",
        "Harbour mug",
        "Dome tent",
        "Dome tents, large",
    ]
    assert suggest(names)[1] == ["Harbour alarm clock", "Harbour alarm clock", "", "Dome tent", "Dome tent"]


def test_a_given_family_is_kept_and_taken_by_its_like():
    assert suggest(["Red mug", "Blue mug", "Green mug"], families=["Mugs", "", "Cups"])[1] == ["Mugs", "Mugs", "Cups"]


def test_a_wide_range_is_many_families_with_names_of_their_own():
    names = [f"{a}{b}x mug {colour}" for a in "abcdefgh" for b in "ijklmnop" for colour in ("red", "blue")]
    assert set(Counter(suggest(names)[1]).values()) == {2}
