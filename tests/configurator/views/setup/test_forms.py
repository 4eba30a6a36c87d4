"""What the set-up pages do with what is sent to them."""

import pytest
from django.test import Client
from django.urls import reverse

from configurator.models import Product, Store
from configurator.services.planning import publishing
from configurator.services.setup import catalogs, groups, products, stored_preferences, stores
from tests import shops
from tests.edits import planned, watching

USUAL_SETTINGS = {"social_weight": 50, "max_views": 1, "teleport_discount": 0, "crowd_factors": "1"}


@pytest.fixture
def send(signed_in, store):
    return lambda route, *ids, **data: signed_in.post(reverse(route, args=[store.pk, *ids]), data, follow=True)


@pytest.fixture
def read(signed_in, store):
    return lambda route, *ids, **query: signed_in.get(reverse(route, args=[store.pk, *ids]), query)


def test_one_store_is_entered_at_once_and_several_are_listed(store, owner, signed_in):
    assert signed_in.get("/").url == reverse("store-home", args=[store.pk])
    signed_in.post(reverse("all-stores"), {"name": "Second shop", "currency": "€"})
    assert [each.store.name for each in signed_in.get("/").context["memberships"]] == ["Corner shop", "Second shop"]


def test_store_settings_are_typed_as_percentages(store, group, send):
    with watching(store) as seen:
        send(
            "store-settings",
            name=store.name,
            currency="$",
            conversion=2.5,
            social_weight=70,
            nightly="plan",
        )
    store.refresh_from_db()
    assert (store.conversion, store.social_weight, store.nightly) == (0.025, 0.7, "plan")
    assert seen.stale == {("Regulars", "Main floor")}


def test_only_an_owner_who_types_its_name_deletes_a_store(store, owner, editor, group, send):
    publishing.publish(planned(group), owner)
    client = Client()
    client.force_login(editor)
    assert client.post(reverse("store-delete", args=[store.pk]), {"name": store.name}).status_code == 403
    assert "nothing was deleted" in send("store-delete", name="Corner").text
    send("store-delete", name=store.name)
    assert not Store.objects.exists()


def test_the_catalog_choice_appears_only_with_several(store, owner, group, read):
    assert 'aria-label="Catalog"' not in read("catalog").text
    outlet = catalogs.create(store, owner, "Outlet")
    products.create(outlet, owner, code="last-season")
    response = read("catalog", catalog=outlet.pk)
    assert 'aria-label="Catalog"' in response.text
    assert [product.code for product in response.context["products"]] == ["last-season"]


def test_the_catalog_filters_and_sorts_together(group, read):
    Product.objects.filter(code__in=["p0", "p1", "p2"]).update(stock=0)
    shown = read("catalog", category="a", show="out-of-stock", sort="-price").context["products"]
    assert [product.code for product in shown] == ["p2", "p0"]


def test_an_image_that_is_not_https_or_data_never_reaches_the_page(group, read):
    Product.objects.filter(code="p0").update(image="https://shop.example/shown.png")
    Product.objects.filter(code="p1").update(image="http://shop.example/hidden.png")
    html = read("catalog").text
    assert 'src="https://shop.example/shown.png"' in html
    assert "hidden.png" not in html


@pytest.mark.parametrize(("field", "value"), [("price", "7,950"), ("price", "nan"), ("price", "-1"), ("capacity", "2")])
def test_a_cell_refuses_what_it_cannot_take(store, group, send, field, value):
    with watching(store) as seen:
        answer = send("product-cell", group.catalog.products.first().pk, field=field, value=value).json()
    assert list(answer) == ["error"]
    assert seen.log == []


@pytest.mark.parametrize(("typed", "price"), [("7,95", 7.95), ("$1,299.00", 1299), ("1.234", 1.234), ("", None)])
def test_a_cell_takes_a_price_as_people_write_it(group, send, typed, price):
    send("product-cell", group.catalog.products.first().pk, field="price", value=typed)
    assert group.catalog.products.first().price == price


def test_a_taken_code_is_reported_beside_its_field(group, send):
    assert send("product-new", code="p0").context["form"].errors == {
        "code": ["There is already a product with the code “p0”."]
    }


def test_renaming_a_group_leaves_its_settings_and_plans_alone(store, owner, group, send):
    groups.update(group, owner, settings={"social_weight": 0.5})
    with watching(store) as seen:
        send("group-settings", group.pk, name="Loyal", layout=group.layout_id, friends="store", **USUAL_SETTINGS)
    group.refresh_from_db()
    assert (group.name, group.settings, seen.stale) == ("Loyal", {"social_weight": 0.5}, set())


def test_a_group_stores_only_the_settings_that_differ_from_the_stores(group, send):
    send("group-settings", group.pk, name=group.name, friends="store", max_subgroup_size=3, **USUAL_SETTINGS)
    group.refresh_from_db()
    assert group.settings == {"max_subgroup_size": 3}


def test_a_shopper_with_only_popular_products_is_marked(store, group, read):
    shopper = store.shoppers.create(code="new")
    liked = stored_preferences.records([group.catalog.products.first().pk], [0.4])
    assert "Popular products only" not in read("shoppers").text
    shops.learn(group.catalog, {shopper.pk: liked}, from_popularity={shopper.pk})
    assert "Popular products only" in read("shoppers").text
    assert "no order history" in read("shopper", shopper.pk).text


def test_a_search_offers_the_exact_code_first_and_only_a_few(store, read):
    catalog = stores.main_catalog(store)
    Product.objects.bulk_create(Product(catalog=catalog, code=str(n)) for n in range(200, 0, -1))
    options = read("find-products", q="1").json()["options"]
    assert (options[0]["label"], len(options)) == ("1", 12)


def test_another_stores_ids_are_no_choice(store, other_store, group, send, read):
    rival = shops.stock(other_store)
    product, shopper = rival.catalog.products.first(), rival.shoppers.first()
    assert "product" in send("rules", action="hide product", product=product.pk).context["form"].errors
    assert "friend" in send("shopper-friends", group.shoppers.first().pk, friend=shopper.pk).context["form"].errors
    assert send("group-add", group.pk, shopper=shopper.pk).status_code == 404
    assert send("store-plan-again", run=planned(rival).pk).status_code == 404
    assert read("find-products", catalog=rival.catalog_id).status_code == 404


def test_one_click_plans_all_that_is_out_of_date_and_a_second_adds_nothing(store, owner, group, send):
    planned(group), planned(shops.stock(store, "Others"))
    groups.update(group, owner, settings={"max_views": 2})
    send("store-plan-again")
    assert "No plan is out of date" in send("store-plan-again").text
    assert [run.group for run in store.runs.filter(status="queued")] == [group]


def test_the_first_group_of_a_store_with_no_layout_gets_a_starter_one(store, group, send):
    group.layout.delete()
    send("group-new", name="Friday club", friends="all")
    assert store.groups.get(name="Friday club").layout.slots.exists()


@pytest.mark.parametrize(
    ("action", "typed", "outcome"),
    [
        ("hide product", {"product-typed": "product 3", "shopper-typed": "s1"}, "Hide Product 3 for s1"),
        ("hide product", {"product-typed": "p3", "group-typed": "Regulars"}, "Hide Product 3 for Regulars"),
        ("hide category", {"category-typed": "A"}, "Hide a for everyone"),
        ("hide product", {"product-typed": "ÉCLAIR"}, "Several are called “ÉCLAIR”"),
        ("hide product", {"product-typed": "p3", "shopper-typed": "s"}, "Nothing is called “s”"),
    ],
)
def test_a_picker_takes_a_name_that_is_typed_in_full(group, send, action, typed, outcome):
    Product.objects.filter(code__in=["p0", "p1"]).update(name="Éclair")
    assert outcome in send("rules", action=action, **typed).text
    assert group.catalog.rules.exists() == outcome.startswith("Hide")


@pytest.mark.parametrize(("stored", "typed"), [("Caf\u00e9", "CAFE\u0301"), ("Cafe\u0301", "caf\u00e9")])
def test_pickers_and_plans_find_accents_however_they_are_encoded(store, group, send, read, stored, typed):
    Product.objects.filter(code="p0").update(name=stored, category=stored)
    store.shoppers.filter(code="s1").update(name=stored)
    assert stored in read("run", shops.planned(group, method="personal").pk, find=typed).context["grid"][0][0].name
    assert f"Hide {stored} for everyone" in send("rules", action="hide product", **{"product-typed": typed}).text
    send("rules", action="hide category", **{"category-typed": typed})
    assert group.catalog.rules.filter(category=stored).exists()


def test_a_shopper_who_is_only_a_number_is_offered_with_their_tastes(store, group, read):
    liked = stored_preferences.records([group.catalog.products.first().pk], [0.9])
    stored_preferences.give(group.catalog, {store.shoppers.create(code="17850").pk: liked})
    assert "likes Product 0" in read("group", group.pk).text
    assert read("find-shoppers", q="17850").json()["options"][0]["note"] == "likes Product 0"


def test_a_product_is_hidden_for_every_group_from_a_plan(store, group, signed_in, worker):
    url = reverse("run-why", args=[store.pk, shops.planned(group, method="personal").pk])
    signed_in.post(f"{url}?shopper=s0&slot=a0", {"hide": "p1", "whole_group": "all"})
    assert str(group.catalog.rules.get()) == "Hide Product 1 for everyone"
