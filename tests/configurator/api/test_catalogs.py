from tests.api import faults


def test_a_catalog_is_made_renamed_and_deleted_unless_in_use(api, group):
    path = f"catalogs/{api.post('catalogs/', name='Winter')['id']}/"
    assert faults(api.post("catalogs/", 400, name="Winter")) == [("invalid", "name")]
    assert api.patch(path, name="Spring")["name"] == "Spring"
    api.delete(path)
    api.delete(f"catalogs/{group.catalog_id}/", 409)
    assert api.listed("catalogs/") == [group.catalog_id]


def test_a_product_is_added_changed_and_deleted(api):
    product = api.post("products/", code="mug", price=6, cost=2)
    path = f"products/{product['id']}/"
    assert (product["margin"], product["stock"], [product["catalog"]]) == (4, None, api.listed("catalogs/"))
    assert api.patch(path, value=9) == product | {"value": 9, "margin": 9}
    assert faults(api.patch(path, 400, price=-1)) == [("invalid", "price")]
    assert faults(api.post("products/", 400, code="mug")) == [("invalid", "code")]
    api.delete(path)
    assert api.listed("products/") == []


def test_what_needs_attention_is_counted_and_listed(api, group):
    api.post("products/", code="gone", category="a", price=5, cost=1, stock=0)
    summary = api.get(f"catalogs/{group.catalog_id}/summary/")
    assert (summary["products"], summary["categories"]) == (9, {"a": 5, "b": 4})
    assert summary["concerns"]["out-of-stock"] == 1
    assert api.listed("products/?concern=out-of-stock", "code") == ["gone"]
