from dataclasses import replace

import numpy as np
import pytest

from benchmarks import shoppers
from solvers.measuring import fit

UTILITIES = ("preference", "social", "planned_social", "friends_preference")
COLUMNS = ("visit", "group", "slot", "bought", "shuffled", *UTILITIES)


def rows_of(seen, rows, **changes):
    return replace(seen, **{name: getattr(seen, name)[rows] for name in COLUMNS} | changes)


def repeated(seen, times):
    """The same walks by other groups, which is much quicker than planning for them."""
    rows = np.arange(times * len(seen.slot))
    groups = seen.group[rows % len(seen.slot)] + rows // len(seen.slot) * (seen.group.max() + 1)
    return rows_of(seen, rows % len(seen.slot), group=groups, visit=rows // (shoppers.SIZE * shoppers.SLOTS))


@pytest.fixture(scope="module")
def groups():
    return shoppers.planned_groups(17, np.random.default_rng(0))


@pytest.fixture(scope="module")
def seen(groups):
    """5,000 shopper-visits of 136 groups, with 20% shuffled."""
    return repeated(shoppers.walks(groups, 125, 0.2, np.random.default_rng(1)), 8)


@pytest.fixture
def bought(seen):
    return shoppers.with_purchases(seen, 0.3, np.random.default_rng(2))


@pytest.mark.parametrize("truth", [0, 0.3, 0.6])
def test_it_tells_company_from_like_tastes(seen, truth):
    found = [fit(shoppers.with_purchases(seen, truth, np.random.default_rng(seed))) for seed in range(20)]

    assert np.median([abs(each.social_weight.estimate - truth) for each in found]) < 0.05
    assert max(abs(each.conversion.estimate / shoppers.CONVERSION - 1) for each in found) < 0.15
    weights = np.array([list(each.slot_weights.values()) for each in found])
    assert weights[:, :, 0].mean(axis=1) == pytest.approx(1)
    assert 0.85 < np.mean((weights[:, :, 1] <= shoppers.WEIGHTS) & (weights[:, :, 2] >= shoppers.WEIGHTS)) < 0.95


def test_without_shuffled_cells_there_is_no_weight_of_company(groups, bought):
    random = np.random.default_rng(0)
    unshuffled = shoppers.with_purchases(repeated(shoppers.walks(groups, 17, 0, random), 60), 0.3, random)
    unmarked = replace(bought, shuffled=np.zeros_like(bought.shuffled))

    for found in map(fit, [unshuffled, replace(unshuffled, shuffled=None), unmarked]):
        assert found.social_weight is None
        assert "needs shuffled cells" in found.notes[-1]
        assert found.conversion.estimate == pytest.approx(shoppers.CONVERSION, rel=0.2)
        assert all(found.slot_weights.values())


def test_a_handful_of_shuffled_cells_give_none_either(bought):
    planned = np.where(np.arange(len(bought.slot)) < 100, bought.planned_social, bought.social)
    found = fit(replace(bought, planned_social=planned))
    assert (found.social_weight, found.visits_needed > found.visits) == (None, True)


def test_too_few_visits_are_told_how_many_it_takes(bought):
    none, few, some = (fit(rows_of(bought, slice(150 * visits))) for visits in (0, 3, 60))

    assert (none.conversion, none.visits_needed, "no visits to fit yet" in none.notes[0]) == (None, 1_000, True)
    assert (few.conversion, few.social_weight, set(few.slot_weights.values())) == (None, None, {None})
    assert f"about {few.visits_needed} visits" in few.notes[0]
    assert some.conversion
    assert 60 < some.visits_needed < 1_000
    assert any("slot weights are still rough" in note for note in some.notes)
    assert (fit(bought).visits_needed, fit(bought).notes) == (None, [])


def test_visits_that_repeat_a_group_add_no_certainty(bought):
    once, again = fit(bought), fit(rows_of(bought, np.tile(np.arange(len(bought.slot)), 4)))
    width = once.conversion.high - once.conversion.low
    assert again.conversion.high - again.conversion.low == pytest.approx(width, rel=0.1)


def test_the_visits_of_one_group_give_estimates_for_that_group(groups):
    random = np.random.default_rng(0)
    seen = shoppers.walks(groups[:1], 50, 0.2, random)
    bought = shoppers.with_purchases(replace(repeated(seen, 20), group=np.zeros(20 * len(seen.slot), int)), 0.3, random)

    found = fit(bought)

    assert found.social_weight.low < 0.3 < found.social_weight.high
    assert "for these shoppers alone" in found.notes[-1]
    in_one_visit = fit(replace(bought, visit=0 * bought.visit))
    assert (in_one_visit.conversion, "One visit" in in_one_visit.notes[0]) == (None, True)


def test_purchases_of_what_nobody_was_known_to_like_do_not_break_it(bought):
    unknown = np.arange(len(bought.slot)) % 50 == 0
    zeros = {name: np.where(unknown, 0, getattr(bought, name)) for name in UTILITIES}
    found = fit(replace(bought, **zeros))
    assert bought.bought[unknown].sum() > 30
    assert found.social_weight.estimate == pytest.approx(0.3, abs=0.1)


def test_shoppers_who_come_alone_still_give_a_conversion(seen):
    by_chance = 0.2 * (np.arange(len(seen.slot)) % 1_000 == 0)
    alone = replace(seen, social=by_chance, planned_social=by_chance, friends_preference=seen.preference)
    found = fit(shoppers.with_purchases(alone, 0, np.random.default_rng(0)))
    assert (found.social_weight, found.conversion.estimate) == (None, pytest.approx(shoppers.CONVERSION, rel=0.1))
    assert "that of shopping alone" in found.notes[0]


def test_each_layout_has_its_own_slots_and_a_slot_that_few_reached_has_no_weight(bought):
    names = [(layout, code) for layout in ("up", "down") for _, code in bought.slot_names]
    slot = np.where(bought.group % 2, 2 * shoppers.SLOTS - 1 - bought.slot, bought.slot)
    slot[0] = len(names)

    weights = fit(replace(bought, slot=slot, slot_names=[*names, ("up", "corner")])).as_json()["slot_weights"]

    assert weights["up/s3"]["low"] > weights["down/s3"]["high"]
    assert np.mean([weights[f"down/s{slot}"]["estimate"] for slot in range(shoppers.SLOTS)]) == pytest.approx(1)
    assert weights["up/corner"] is None
