"""The merchandiser's week, through the API."""

import pytest

from configurator.models import Status
from configurator.models.imports import Learning
from configurator.services.planning import solving
from tests import shops
from tests.api import faults
from tests.plans import stored, trio
from tests.visits import started


def ids(api, *codes):
    return [api.listed(f"products/?code={code}")[0] for code in codes]


def test_the_new_columns_go_in_and_come_out_as_csv(api, group):
    sale = {"brand": "Acme", "sale_price": 8, "sale_from": "2030-01-02", "url": "https://shop.example/p0"}
    api.post("tables/upsert/", 200, table="products", rows=[{"product": "p0", **sale}])
    assert api.get("products/?brand=Acme")["results"][0].items() >= sale.items()
    rule = {"brand": "Acme", "count": 1, "from": "2030-01-02", "to": "2030-01-09"}
    api.post("tables/upsert/", 200, table="rules", rows=[{"rule": "at-least", **rule}])
    assert api.get("rules/")["results"][0].items() >= rule.items()
    assert api.post("rules/", kind="at-least", **rule)["id"] == api.listed("rules/")[0]


def test_bad_days_counts_and_addresses_are_refused_by_name(api, group):
    backwards = {"from": "2030-01-02", "to": "2030-01-01"}
    assert faults(api.post("rules/", 400, kind="hide", category="a", **backwards)) == [("invalid", "to")]
    assert faults(api.post("rules/", 400, kind="at-most", category="a")) == [("invalid", "count")]
    assert faults(api.post("rules/", 400, kind="hide", brand="Nobody")) == [("invalid", "brand")]
    assert faults(api.post("products/", 400, code="x", url="javascript:alert(1)")) == [("invalid", "url")]
    sale = {"sale_from": "2030-01-02", "sale_to": "2030-01-01"}
    assert faults(api.post("products/", 400, code="x", **sale)) == [("invalid", "sale_to")]
    assert api.listed("products/?code=x") == []


def test_many_products_are_changed_or_deleted_at_once(api, group):
    run = shops.planned(group, method="personal")
    group.catalog.products.update(family="Guess", family_suggested=True)
    changed = api.post("products/change-many/", 200, products=ids(api, "p0", "p1"), family="Tents", cost=2)
    assert changed == {"products": 2}
    assert api.get(f"runs/{run.pk}/")["out_of_date"]
    assert api.get(f"catalogs/{group.catalog_id}/groupings/?by=family")["results"] == [
        {"name": "Guess", "products": 6, "suggested": 6},
        {"name": "Tents", "products": 2, "suggested": 0},
    ]
    api.post("products/delete-many/", 200, products=ids(api, "p0"))
    assert api.listed("products/?family=Tents", "margin") == [9]


def test_renaming_a_category_takes_its_rules_and_subcategories_along(api, group):
    for pk, category in zip(ids(api, "p0", "p2", "p4"), ["a > small", "ab", "A > big"], strict=True):
        api.patch(f"products/{pk}/", category=category)
    api.post("rules/", kind="hide", category="a > small")
    rename = f"catalogs/{group.catalog_id}/rename-grouping/"

    assert faults(api.post(rename, 400, name="a", new_name="")) == [("invalid", "new_name")]
    assert api.post(rename, 200, name="a", new_name="b") == {"products": 2}

    assert api.listed("products/", "category") == ["b > small", "b", "ab", "b", "A > big", "b", "b", "b"]
    assert api.listed("rules/", "category") == ["b > small"]


def test_a_rule_or_limit_costs_what_the_best_plan_gains_without_it(api, group):
    options = {"method": "exact", "overrides": {"max_subgroup_size": 2}}
    unruled = shops.planned(group, **options)
    rule = api.post("rules/", kind="at-least", category="a", count=3)
    ruled, uncapped = shops.planned(group, **options), shops.planned(group, method="exact")
    earned = {run: api.get(f"runs/{run.pk}/figures/")["high"] for run in (unruled, ruled, uncapped)}

    batch = api.post("batches/what-it-costs/", 202, run=ruled.pk)["id"]
    assert api.listed(f"batches/{batch}/costs/", "cost") == [None, None]
    for pk in api.listed(f"runs/?batch={batch}"):
        solving.perform(pk)

    of_limit, of_rule = api.get(f"batches/{batch}/costs/")["results"]
    assert (of_limit["limit"], of_rule["rule"]) == ("max_subgroup_size", rule["id"])
    assert of_rule["cost"] == pytest.approx(earned[unruled] - earned[ruled])
    assert of_limit["cost"] == pytest.approx(earned[uncapped] - earned[ruled])
    assert 0 < of_rule["cost"] <= of_rule["at_most"] < of_rule["cost"] * 1.01
    assert api.listed(f"runs/{of_rule['run']}/check/", "kind") == ["skipped-rule"]
    assert api.listed("runs/standing/") == [uncapped.pk]


def test_the_check_names_what_is_wrong_among_the_products_shown(api, store):
    campers = trio(store)
    assert api.listed(f"runs/{stored(campers).pk}/check/", "kind") == []
    report = {"accuracy": {"learned": 0.1, "most_popular": 0.1}}
    Learning.objects.create(
        store=store, catalog=campers.catalog, status=Status.FINISHED, report=report, ended_at=store.created_at
    )
    run = stored(campers)
    tent, lamp, mug, pan = ids(api, "tent", "lamp", "mug", "pan")
    for pk, change in {tent: {"sale_price": 9}, lamp: {"stock": 5}, mug: {"stock": 6}, pan: {"cost": 99}}.items():
        api.patch(f"products/{pk}/", **change)

    found = {each["kind"]: each["products"] for each in api.get(f"runs/{run.pk}/check/")["results"]}

    assert found == {"out-of-date": [], "loss": ["tent"], "low-stock": ["lamp"], "weak-tastes": []}


def test_a_batchs_check_says_each_point_once_with_the_plans_that_it_is_about(api, store):
    campers, batch = trio(store), store.batches.create(name="Everyone")
    tents = [stored(campers, batch=batch).pk for _ in range(2)]
    other = stored(campers, dict.fromkeys(["ann", "bo", "cy"], "mug lamp"), batch=batch).pk
    api.patch(f"products/{ids(api, 'tent')[0]}/", stock=1)

    stale, scarce = api.get(f"batches/{batch.pk}/check/")["results"]

    assert (stale["message"][:23], stale["runs"]) == ("3 plans are out of date", [*tents, other])
    assert (scarce["kind"], scarce["products"], scarce["runs"]) == ("low-stock", ["tent"], tents)


def test_a_sections_sign_is_the_category_that_it_shows_that_shopper(api, store):
    campers = trio(store)
    api.post(f"layouts/{campers.layout_id}/apply-sections/", 200, preset="aisle")

    def signs(shopper):
        return [stop["sign"] for stop in api.get(f"runs/{stored(campers).pk}/shelf/?shopper={shopper}")["stops"]]

    assert (signs("ann"), signs("bo")) == (["Camp", "Camp"], ["", ""])
    bo, door = api.listed("shoppers/?code=bo")[0], api.listed("slots/?code=door")[0]
    api.post("rules/", kind="pin", product=ids(api, "mug")[0], slot=door, shopper=bo)
    assert signs("bo") == ["Camp", "Camp"]


def test_in_a_visit_a_minimum_gives_way_with_a_notice_and_sections_before_a_walk_does(api, store):
    campers = trio(store)
    api.post(f"layouts/{campers.layout_id}/apply-sections/", 200, preset="aisle")
    api.post("rules/", kind="at-least", product=ids(api, "tent")[0], count=1)
    visit = started(campers, dict.fromkeys(["ann", "bo", "cy"], "lamp tent"), one_category_per_section=True)
    assert visit.given_way() == []

    visit.sell_out("tent")
    assert visit.given_way() == [("at-least", "no_plan")]
    assert set(visit.walk("ann").split()) == {"mug", "pan"}

    visit.sell_out("mug")
    assert visit.given_way()[0] == ("one_category_per_section", "sold_out")
    assert len(visit.walk("ann").split()) == 2
