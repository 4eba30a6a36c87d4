from tests import plans, uploads
from tests.api import faults


def test_a_shopper_is_added_and_changed(api):
    shopper = api.post("shoppers/", code="ann")
    assert api.patch(f"shoppers/{shopper['id']}/", name="Ann") == shopper | {"name": "Ann"}
    assert faults(api.post("shoppers/", 400, code="ann")) == [("invalid", "code")]
    assert api.listed(f"shoppers/{shopper['id']}/preferences/") == []


def test_erasing_reaches_past_plans(api):
    run = plans.stored(plans.trio(api.store))
    api.delete(f"shoppers/{api.listed('shoppers/?code=bo')[0]}/")
    assert {row["shopper"] for row in api.get(f"runs/{run.pk}/plan/")["rows"]} == {"ann", "cy"}


def test_a_taste_is_set_and_taken_back(api):
    path, product = f"shoppers/{api.post('shoppers/', code='ann')['id']}/", api.post("products/", code="mug")["id"]
    api.ask("post", path + "set-preference/", 204, {"product": product, "preference": 0.75})
    assert api.get(path + "preferences/")["results"] == [{"product": product, "preference": 0.75, "source": "given"}]
    api.ask("post", path + "set-preference/", 204, {"product": product, "preference": None})
    assert api.listed(path + "preferences/") == []


def test_a_shoppers_orders_are_listed(api):
    uploads.imported(api.store, uploads.ORDERS, table="history")
    lines = api.get(f"shoppers/{api.listed('shoppers/?code=ann')[0]}/history/")["results"]
    assert [(line["product"], line["quantity"], line["order"]) for line in lines] == [("JUG", 2, "1"), ("MUG", 1, "1")]


def test_a_tie_is_added_both_ways_changed_and_removed_one_way(api):
    ann, bo = (api.post("shoppers/", code=code)["id"] for code in ("ann", "bo"))
    tie = api.post("friendships/", shopper=ann, friend=bo, strength=0.5, mutual=True)
    assert api.patch(f"friendships/{tie['id']}/", strength=None) == tie | {"strength": None}
    assert faults(api.post("friendships/", 400, shopper=ann, friend=ann)) == [("invalid", "friend")]
    api.delete(f"friendships/{tie['id']}/")
    assert api.listed("friendships/?store_wide=true", "shopper") == [bo]
    assert api.listed("friendships/?store_wide=false") == []
