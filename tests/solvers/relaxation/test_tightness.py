"""The bound converges to the linear program's value, and each option that the program knows of lowers it."""

from dataclasses import replace

import numpy as np
import pytest

from solvers import Rule
from solvers.control import Control
from solvers.relaxation import configuration_lp, relax, subgroup_terms
from solvers.relaxation.levels import MOST_WEIGHTS
from tests.solvers.problems import brute_force, camera_shop, random_problem, tiny
from tests.solvers.relaxation.reference_lp import relaxed_optimum

STAR = {(0, friend): 1.0 for friend in (1, 2, 3)}  # Ann enjoys the company of three others


@pytest.fixture
def pairs_only(monkeypatch):
    monkeypatch.setattr(configuration_lp, "_MOST_VARIABLES", 0)
    monkeypatch.setattr(subgroup_terms, "_MOST_SHOPPERS", 0)


def bound(problem):
    return relax(problem, Control(effort="thorough")).bound


@pytest.mark.parametrize("options", [[], ["values", "social"], ["values", "weights"], ["weights", "teleport"]])
def test_the_bound_is_what_highs_finds_over_the_whole_catalog(options):
    problem = random_problem(5, options, shoppers=7, products=60, slots=5)
    relaxation, value = relax(problem, Control(effort="thorough")), relaxed_optimum(problem)
    assert value * (1 - 1e-7) <= relaxation.bound <= value * (1 + 1e-4)
    assert len(relaxation.products) < 7 * 60 * 0.7


def test_the_papers_example_is_bounded_as_by_its_simplified_lp():
    assert bound(camera_shop()) == pytest.approx(relaxed_optimum(camera_shop()))


def test_many_distinct_weights_share_a_few_levels_at_little_cost():
    problem = random_problem(2, ["values"], shoppers=3, products=40, slots=20)
    problem = replace(problem, slot_weights=np.linspace(1, 9, 20))
    relaxation, value = relax(problem, Control()), relaxed_optimum(problem)
    assert relaxation.fractions.shape[1] == MOST_WEIGHTS
    assert value <= relaxation.bound <= 1.01 * value


@pytest.mark.usefixtures("pairs_only")
@pytest.mark.parametrize(
    "given",
    [
        {"max_subgroup_size": 2},
        {"capacities": [2, 2]},
        {"crowd_factors": [1, 0.7, 0.5]},
        {"rules": [Rule("hide", 0, shopper=1)]},
        {"rules": [Rule("pin", 1, shopper=1, slot=0)]},
        {"stock": [0, 1]},
    ],
)
def test_a_limit_is_felt_in_the_bound(given):
    free, limited = (tiny([[1, 0.1]] * 4, slots=1, friendships=STAR, **more) for more in ({}, given))
    assert brute_force(limited) <= bound(limited) <= brute_force(limited) + 0.3 * (bound(free) - brute_force(limited))


def test_slots_that_only_rules_give_to_a_category_are_bounded_apart():
    rules = [Rule("only", category="a", slot=0), Rule("only", category="b", slot=1)]
    problem = tiny([[1.0, 0.9, 0.2, 0.1]], categories=list("aabb"), rules=rules, social_weight=0)
    assert bound(problem) == pytest.approx(1.2)


def test_a_shopper_without_friends_gets_no_group_views():
    assert bound(tiny([[1.0, 0.9, 0.2]], slots=1, max_views=3, social_weight=0)) == pytest.approx(1.0)


@pytest.mark.parametrize(
    "given",
    [
        {"crowd_factors": [0.2, 2], "max_subgroup_size": 2},
        {"group_social": {(0, frozenset({1, 2, 3}), 0): 0.0}},
        {"social": {(0, 1, 0): -0.5}},
    ],
)
def test_audiences_state_exactly_what_pairs_overrate(given, request):
    problem = tiny([[1, 0.1]] * 4, slots=1, friendships=STAR, **given)
    assert bound(problem) == pytest.approx(brute_force(problem), rel=1e-3)
    request.getfixturevalue("pairs_only")
    assert bound(problem) > 1.02 * brute_force(problem)


@pytest.fixture
def no_configurations(monkeypatch):
    monkeypatch.setattr(configuration_lp, "_MOST_VARIABLES", 0)


CHAIN = [(0, 1), (1, 2), (2, 3)]
AISLES = {"sections": ["bay"] * 2, "categories": list("abab"), "one_category_per_section": True}


@pytest.mark.usefixtures("no_configurations")
@pytest.mark.parametrize(
    ("likes", "friends", "given"),
    [
        ([[1, 0.1]] * 4, CHAIN, {"slots": 1, "max_subgroup_size": 3}),
        ([[1, 0.1]] * 4, CHAIN, {"slots": 1, "max_subgroup_size": 2, "crowd_factors": [0.2, 2]}),
        ([[1, 0.9, 0.2, 0.1]], [], {"families": list("aabb"), "max_per_family": 1}),
        ([[1, 0.9, 0.2, 0.1]], [], AISLES),
        ([[1, 0.9, 0, 0]], [], {"brands": list("aabb"), "rules": [Rule("at-least", brand="b", count=1)]}),
        ([[1, 0.9, 0.2, 0.1]], [], {"brands": list("aabb"), "rules": [Rule("at-most", brand="a", count=1)]}),
    ],
)
def test_subgroups_sections_and_quotas_are_stated_exactly_in_a_simple_case(likes, friends, given):
    problem = tiny(likes, friends=friends, **given)
    assert bound(problem) == pytest.approx(brute_force(problem), rel=2e-3)
    assert bound(tiny(likes, friends=friends, slots=len(problem.slots))) > 1.05 * bound(problem)


@pytest.mark.usefixtures("no_configurations")
def test_a_change_cap_is_felt_in_the_bound():
    """Ann would see p0 with Ben alone and p1 with Cy alone, and that parts her from one of them."""
    likes = [[1, 1, 0, 0], [1, 0, 0, 1], [0, 1, 1, 0]]
    free = tiny(likes, friendships={(0, 1): 0.5, (0, 2): 0.5})
    capped = replace(free, settings=replace(free.settings, max_subgroup_changes=0))
    assert brute_force(capped) <= bound(capped) < 0.96 * bound(free)
