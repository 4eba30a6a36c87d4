"""The merchandiser's week, in the pages."""

from collections import Counter

import pytest
from django.urls import reverse

from configurator.models import Product, Store
from configurator.services.setup import layout_presets, layouts, products, rules, stores


def test_only_a_store_made_in_the_pages_starts_with_shelf_limits(signed_in, store):
    signed_in.post(reverse("all-stores"), {"name": "New", "currency": "$"})
    limits = Store.objects.order_by("pk").values_list("one_category_per_section", "max_per_family")
    assert list(limits) == [(False, None), (True, 1)]


@pytest.mark.parametrize(
    ("shape", "sections"),
    [((2, 2, 3), "A1 A1 A1 A2 A2 A2 B1 B1 B1 B2 B2 B2"), ((1, 5, 1), "A1-2 A1-2 A3-5 A3-5 A3-5"), ((1, 1, 1), "A1")],
)
def test_a_built_layout_has_sections_of_whole_bays(shape, sections):
    assert [slot.section for slot in layout_presets.build(layout_presets.Shape(*shape), "flat")] == sections.split()


def test_a_sold_out_pin_is_told_on_home_and_in_the_catalog(signed_in, store, group):
    def pages_that_tell():
        pages = [signed_in.get(reverse(name, args=[store.pk])).text for name in ("store-home", "catalog")]
        return sum("has sold out" in page for page in pages)

    pinned = group.catalog.products.first()
    rules.create(group.catalog, None, kind="pin", product=pinned, slot=group.layout.slots.first())
    assert pages_that_tell() == 0
    products.update(pinned, None, stock=0)
    assert pages_that_tell() == 2


def test_everything_means_what_the_filters_match(signed_in, store, group):
    url = reverse("products-change", args=[store.pk], query={"category": "a"})
    signed_in.post(url, {"field": "cost", "value": "many", "everything": 4})
    signed_in.post(url, {"delete": 1})
    assert group.catalog.products.filter(cost=5).count() == 8
    signed_in.post(url, {"delete": 1, "everything": 4})
    assert list(group.catalog.products.values_list("category", flat=True)) == ["b"] * 4


@pytest.mark.browser
def test_a_manager_brands_products_renames_the_brand_and_guarantees_it(page, live_server, store, group):
    page.goto(live_server.url + reverse("catalog", args=[store.pk]))
    for name in ("Product 1", "Product 2"):
        page.get_by_label(f"Select {name}").check()
    page.get_by_label("What to set").select_option("brand")
    page.get_by_label("New value").fill("Acme")
    page.get_by_role("button", name="Apply").click()
    page.get_by_text("Set the brand of 2 products.").wait_for()
    page.get_by_role("link", name="Brands").click()
    page.get_by_label("New name for Acme").fill("Apex")
    page.keyboard.press("Enter")
    page.get_by_text("2 products now have the brand Apex.").wait_for()

    page.goto(live_server.url + reverse("rules", args=[store.pk]))
    page.get_by_label("What should happen").select_option("at-least brand")
    page.get_by_placeholder("Search the brands").click()
    page.get_by_role("option", name="Apex").click()
    page.get_by_label("How many").fill("2")
    page.get_by_label("Last day").fill("2099-01-31")
    page.get_by_role("button", name="Add the rule").click()
    page.get_by_text("Added the rule “At least 2 of Apex for everyone to 2099-01-31”.").wait_for()
    page.wait_for_load_state("networkidle")


@pytest.mark.parametrize(("stocked", "slots"), [(14, 3), (15, 9), (45, 15), (90, 30)])
def test_a_starter_layout_has_full_bays_where_the_store_keeps_sections(store, stocked, slots):
    store = stores.update(store, None, **stores.SHELF_LIMITS)
    catalog = stores.main_catalog(store)
    Product.objects.bulk_create(Product(catalog=catalog, code=str(n)) for n in range(stocked))
    sections = Counter(layouts.create_starter(store, None).slots.values_list("section", flat=True))
    assert list(sections.values()) == [3] * (slots // 3)
