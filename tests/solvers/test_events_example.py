"""Holds what docs/events.md says of examples/events."""

from dataclasses import replace
from pathlib import Path

import pytest

from configurator.tables.problems.files import read_problem
from solvers import solve
from solvers.analysis.plan_metrics import subgroups

FOLDER = Path(__file__).parents[2] / "examples" / "events"


@pytest.fixture(scope="module")
def outing():
    tables, warnings = read_problem(FOLDER)
    assert warnings == []
    return tables.problem


def programme(problem, plan, slot):
    return {
        problem.products[subgroup.product]: " ".join(problem.shoppers[shopper] for shopper in subgroup.shoppers)
        for subgroup in subgroups(plan, slot)
    }


@pytest.mark.parametrize("method", ["auto", "exact"])
def test_the_best_programme_keeps_to_the_capacities(outing, method):
    result = solve(outing, method=method)
    assert (result.score, result.outcome) == (pytest.approx(11.04), "optimal")
    assert programme(outing, result.plan, 0) == {"kayak": "ada bo", "hike": "cem dee eli fay"}
    assert programme(outing, result.plan, 1) == {"escape": "ada bo cem", "quiz": "dee eli fay"}


def test_without_capacities_everyone_crowds_the_escape_room(outing):
    result = solve(replace(outing, capacities=[]), method="exact")
    assert result.score == pytest.approx(13.34)
    assert list(programme(outing, result.plan, 1)) == ["escape"]
