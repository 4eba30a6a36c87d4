"""A manager sets up a store in a real browser."""

import re

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from configurator.models import Product, Shopper
from configurator.services.planning import publishing
from configurator.services.setup import products, stored_preferences
from tests.edits import planned

pytestmark = pytest.mark.browser

DOT = "data:image/gif;base64,R0lGODlhAQABAAAAACwAAAAAAQABAAACAkQBADs="


@pytest.fixture
def visit(page, live_server, store):
    return lambda route, *ids: page.goto(live_server.url + reverse(route, args=[store.pk, *ids]))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name, exact=True).click()


def pick(page, label, words):
    """By keyboard alone."""
    page.get_by_role("combobox", name=label, exact=True).fill(words)
    expect(page.get_by_role("listbox").get_by_role("option").first).to_contain_text(words)
    page.keyboard.press("Enter")


def test_home_leads_from_an_empty_store_to_the_first_plan(page, visit, store, owner):
    next_step = page.locator("[aria-current=step]")
    visit("store-home")
    expect(next_step).to_contain_text("Bring in your products")
    catalog = store.catalogs.create(name="Catalog")
    liked = [products.create(catalog, owner, code=f"p{n}", price=5).pk for n in range(9)]
    people = [store.shoppers.create(code=f"s{n}") for n in range(3)]
    stored_preferences.give(catalog, {person.pk: stored_preferences.records(liked, [0.5] * 9) for person in people})
    page.reload()
    press(page, "Use a starter layout")
    expect(next_step).to_contain_text("Form a group")
    follow(page, "Pick members")
    page.get_by_label("Name").fill("Friday club")
    press(page, "Create the group")
    press(page, "Add s1")
    expect(page.get_by_role("button", name="Add s2")).to_be_focused()
    press(page, "Add all 2")
    expect(page.get_by_text("3 members")).to_be_visible()
    assert store.groups.get().friendships().count() == 6
    visit("store-home")
    expect(next_step).to_contain_text("Make the first plan")


def test_prices_are_edited_by_keyboard_and_home_offers_to_plan_again(page, visit, store, owner, group, worker):
    Product.objects.filter(code="p0").update(name="<a href=x>", image=DOT)
    Product.objects.filter(code="p1").update(name="=1+1")
    publishing.publish(planned(group), owner)
    visit("catalog")
    expect(page.locator(".thumbnail img")).to_have_count(1)
    page.get_by_label("Price of <a href=x>").focus()
    page.keyboard.type("20\nfree\n")
    expect(page.get_by_role("row", name="<a href=x>")).to_contain_text("$15.00")
    expect(page.get_by_role("row", name="=1+1").get_by_role("alert")).to_contain_text("Type a number")
    for key in ("ArrowUp", "Escape", "Tab", "Tab", "0", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("row", name="=1+1")).to_contain_text("Out")
    assert list(Product.objects.values_list("price", "stock")[:2]) == [(20, None), (11, 0)]

    follow(page, "Price ↕")
    expect(page.locator("[aria-sort=ascending] a")).to_be_focused()
    page.get_by_role("searchbox").fill("=1")
    expect(page).to_have_url(re.compile("q=%3D1.*sort=price"))
    expect(page.locator("tbody tr")).to_have_count(1)
    follow(page, "=1+1")
    page.get_by_label("Capacity").fill("2")
    press(page, "Save")
    expect(page.get_by_text("Saved the product.")).to_be_visible()
    press(page, "Delete the product")
    expect(page.get_by_text("7 products")).to_be_visible()

    visit("store-home")
    expect(page.get_by_role("row", name="Regulars")).to_contain_text("Changed since: catalog")
    press(page, "Plan again")
    expect(page.get_by_role("row", name="Regulars")).to_contain_text("Planning now")
    store.runs.filter(status="queued").update(status="finished")
    expect(page.get_by_role("link", name="Review the newer plan")).to_be_visible()


def test_a_layout_is_built_from_a_preset_and_one_slot_is_changed(page, visit, store):
    visit("layout-new")
    page.get_by_label("Shelf levels").fill("2")
    expect(page.get_by_text("Preview: 20 slots")).to_be_visible()
    press(page, "Build the layout")
    page.get_by_role("link", name="Step 1 weight 1 slot A1-2").focus()
    for key in ("ArrowRight", "ArrowRight", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("Weight", exact=True)).to_be_focused()
    page.get_by_label("Weight", exact=True).fill("12")
    page.get_by_label("Walk step").fill("5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("link", name="Step 5 weight 12 slot A3-1")).to_be_focused()
    press(page, "Flat")
    expect(page.get_by_text("Every slot has the same weight.")).to_be_visible()
    page.get_by_role("link", name="slot B5-1").click()
    press(page, "Remove")
    expect(page.get_by_text("19 slots.")).to_be_visible()


def test_ties_and_tastes_are_edited_and_a_shopper_is_erased(page, visit, group):
    Shopper.objects.filter(code="s0").update(name="<a href=x>")
    visit("group-friendships", group.pk)
    expect(page.locator(".chart.drawn")).to_contain_text("<a href=x>")
    expect(page.locator(".chart a")).to_have_count(0)
    page.locator(".chart .point").nth(1).click(force=True)
    expect(page.get_by_role("heading", name="Ties of s1")).to_be_visible()
    page.wait_for_load_state()
    pick(page, "Friend", "s3")
    press(page, "Add the tie")
    page.get_by_label("Strength of s1 → s3").fill("0.25")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Saved: Strength of s1 → s3")).to_be_visible()
    assert group.friendships().get(shopper__code="s1", friend__code="s3").strength == 0.25

    visit("group", group.pk)
    follow(page, "s1")
    pick(page, "Product", "Product 5")
    press(page, "Save the taste")
    expect(page.locator("tbody tr").first).to_contain_text("Product 5")
    page.get_by_label("Taste for Product 5", exact=True).fill("")
    page.keyboard.press("Enter")
    expect(page.locator("tbody tr").first).not_to_contain_text("Given")
    follow(page, "Details")
    press(page, "Erase the shopper")
    expect(page.locator("tbody tr")).to_have_count(3)


def test_a_conflict_shows_as_soon_as_its_rule_is_added(page, visit, group):
    visit("rules")
    pick(page, "Product", "Product 2")
    expect(page.locator("[name=slot]:invalid")).to_contain_text("Choose a slot")
    page.get_by_label("At", exact=True).select_option(label="a1")
    press(page, "Add the rule")
    expect(page.get_by_text("No conflict found for 1 group")).to_be_visible()

    page.get_by_label("What should happen").select_option(label="Hide a category")
    pick(page, "Category", "a")
    page.get_by_role("combobox", name="Shopper").fill("nobody")
    press(page, "Add the rule")  # a name that was not found must not mean everyone
    assert group.catalog.rules.count() == 1
    pick(page, "Shopper", "s2")
    press(page, "Add the rule")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("No plan can be made for Regulars.*Product 2", re.S))
    press(page, "Remove the rule Hide a for s2")
    expect(page.get_by_text("No conflict found")).to_be_visible()
