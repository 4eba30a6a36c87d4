"""The figures are those that tests/plans.py works out by hand."""

from dataclasses import fields

import pytest

from solvers.analysis.plan_metrics import Metrics
from tests import plans
from tests.api import faults

PROFIT = pytest.approx(94.5 * 0.025)


@pytest.fixture
def run(store):
    return plans.stored(plans.trio(store))


@pytest.fixture
def path(run):
    return f"runs/{run.pk}/"


def test_figures_follow_the_conversion_and_hold_every_metric(api, path):
    figures = api.get(path + "figures/")
    assert (figures["measure"], figures["low"]) == ("profit", PROFIT)
    assert api.get(path + "figures/?conversion=0.1")["low"] / 2 == PROFIT
    assert figures["metrics"].keys() >= {field.name for field in fields(Metrics)} - {"regrets"}
    assert figures["metrics"]["worst_regret"] == api.listed(path + "regrets/", "regret")[0]


@pytest.mark.parametrize("by", ["product", "category", "slot"])
def test_a_breakdown_adds_up(api, path, by):
    totals = api.listed(f"{path}breakdown/?by={by}", "total")
    assert sum(totals) == PROFIT
    assert len(api.download(f"{path}breakdown.csv?by={by}").splitlines()) == 1 + len(totals)


def test_who_sees_what(api, path):
    door, middle = api.get(path + "shelf/?shopper=ann")["stops"]
    assert [stop["views"][0]["product"]["code"] for stop in (door, middle)] == ["lamp", "tent"]
    assert middle["views"][0]["friends"] == [{"code": "bo", "name": "Bo"}]
    assert [len(people) for people in api.listed(path + "subgroups/?slot=middle", "shoppers")] == [2, 1]
    api.get(path + "shelf/?shopper=nobody", 404)


def test_a_cell_is_explained(api, path):
    why = api.get(path + "why/?shopper=ann&slot=middle")
    assert (why["product"]["code"], why["company"][0]["friend"]["code"]) == ("tent", "bo")
    assert why["personal"] + why["social"] == pytest.approx(42 * 0.025)
    api.get(path + "why/?shopper=ann&slot=middle&view=1", 404)


def test_two_plans_are_compared(api, run, path):
    other = plans.stored(run.group, plans.WALKS | {"cy": "mug map"}, social_weight=0.25)
    compared = api.get(f"{path}comparison/?other={other.pk}")
    assert compared["settings"] == [{"name": "social_weight", "first": 0.5, "second": 0.25}]
    assert compared["changed_cells"] == [{"shopper": "cy", "slot": "door", "first": ["lamp"], "second": ["mug"]}]


def test_the_search_is_traced(api, path):
    assert api.listed(path + "trace/", "score") == [None, 94.5]


def test_a_cell_is_steered_for_the_next_plan(api, run, path):
    steered = api.post(path + "steer/", kind="pin", product="pan", slot="door", shopper="ann")
    rule = api.get(f"rules/{steered['rule']}/")
    assert (rule["kind"], rule["group"], steered["conflicts"]) == ("pin", run.group_id, [])
    assert api.get(path)["out_of_date"]
    assert faults(api.post(path + "steer/", 400, kind="pin", product="pan")) == [("required", "slot")]


@pytest.mark.parametrize("conversion", ["nan", "inf", "0"])
def test_a_conversion_that_is_no_chance_is_refused(api, path, conversion):
    assert [field for _, field in faults(api.get(f"{path}figures/?conversion={conversion}", 400))] == ["conversion"]
