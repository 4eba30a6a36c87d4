"""Two tabs, and a session that has ended."""

from html.parser import HTMLParser

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from playwright.sync_api import expect

from configurator.models import Layout, Product, Shopper, ShoppingGroup, Slot, Store
from tests.furnished import furnish
from tests.support import PASSWORD


class Fields(HTMLParser):
    """What a browser would send of the form that holds the field `name`, untouched."""

    def __init__(self, page, name):
        super().__init__()
        self.forms = []
        self.feed(page.text)
        self.values = next(form for form in self.forms if name in form)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.forms.append({})
        elif tag == "select":
            self.select = given.get("name")
        elif tag == "option" and "selected" in given:
            self.forms[-1][self.select] = given["value"]
        elif (
            tag == "input"
            and "name" in given
            and (given.get("type") not in ("radio", "checkbox") or "checked" in given)
        ):
            self.forms[-1][given["name"]] = given.get("value", "on" if "checked" in given else "")


@pytest.fixture
def ids(store, owner):
    return furnish(store, owner, "Own")


@pytest.mark.parametrize(
    ("route", "kind", "model", "theirs", "ours", "stored"),
    [
        ("product", "product", Product, {"stock": 3}, {"price": 99}, {"stock": 3, "price": 99}),
        ("slot", "slot", Slot, {"weight": 7}, {"aisle": "9"}, {"weight": 7, "aisle": "9"}),
        ("shopper-details", "shopper", Shopper, {"code": "c"}, {"name": "N"}, {"code": "c", "name": "N"}),
        ("store-settings", "store", Store, {"conversion": 9}, {"currency": "€"}, {"conversion": 0.09, "currency": "€"}),
        (
            "group-settings", "group", ShoppingGroup, {"name": "N", "max_views": 2}, {"social_weight": 10},
            {"name": "N", "settings": {"max_views": 2, "social_weight": 0.1}},
        ),
    ],
)  # fmt: skip
def test_a_form_saves_only_what_was_changed(signed_in, ids, route, kind, model, theirs, ours, stored):
    ids["shopper"] = Shopper.objects.create(store_id=ids["store"], code="in no plan").pk
    url = reverse(route, kwargs={f"{each}_id": ids[each] for each in ("store", kind)})
    shown = Fields(signed_in.get(url), next(iter(ours))).values

    assert [signed_in.post(url, shown | typed).status_code for typed in (theirs, ours)] == [302, 302]

    assert model.objects.values(*stored).get(pk=ids[kind]) == stored


def test_whoever_changes_the_same_field_second_is_told_and_may_insist(signed_in, ids):
    url, product = reverse("product", args=[ids["store"], ids["product"]]), Product.objects.filter(pk=ids["product"])
    shown = Fields(signed_in.get(url), "price").values
    signed_in.post(url, shown | {"price": 20, "stock": 3})

    refused = signed_in.post(url, shown | {"price": 30, "brand": "Ours"})
    assert "Someone else has just changed this to “20”" in refused.text
    assert product.values_list("price", "brand").get() == (20, "")

    signed_in.post(url, Fields(refused, "price").values)
    assert product.values_list("price", "brand", "stock").get() == (30, "Ours", 3)


def test_a_stale_rename_puts_no_old_name_back(signed_in, ids):
    place = [ids["store"], ids["layout"]]
    shown = Fields(signed_in.get(reverse("layout", args=place)), "initial-name").values
    for name in ("Theirs", shown["name"], "Ours"):
        last = signed_in.post(reverse("layout-rename", args=place), shown | {"name": name}, follow=True)
    assert (Layout.objects.get().name, "someone else has just changed" in last.text) == ("Theirs", True)


def test_a_stale_plan_page_puts_no_old_conversion_back(signed_in, ids):
    place = [ids["store"], ids["run"]]
    shown = Fields(signed_in.get(reverse("run", args=place)), "conversion").values
    for conversion in (9, shown["conversion"], 2):
        last = signed_in.post(reverse("run-conversion", args=place), shown | {"conversion": conversion}, follow=True)
    assert (Store.objects.get(pk=ids["store"]).conversion, "someone got there first" in last.text) == (0.09, True)


@pytest.mark.parametrize(
    ("route", "kinds"),
    [("product-cell", ["product"]), ("friendship-cell", ["friendship"]), ("taste-cell", ["shopper", "product"])],
)
def test_a_cell_says_that_someone_got_there_first(signed_in, ids, route, kinds):
    def type_in(value, **shown):
        url = reverse(route, args=[ids[kind] for kind in ("store", *kinds)])
        return signed_in.post(url, {"field": "stock", "value": value, **shown}).json()

    type_in("0.25")
    assert "row" in type_in("0.7", shown="0.25")
    refused = type_in("0.5", shown="0.25")
    assert (refused["stored"], "Someone else has just changed this to 0.7" in refused["error"]) == ("0.7", True)
    assert "row" in type_in("0.5", shown=refused["stored"])


def test_a_product_with_a_large_picture_can_be_edited(signed_in, ids):
    Product.objects.filter(pk=ids["product"]).update(image="data:image/png;base64," + "A" * 9_000_000)
    url = reverse("product", args=[ids["store"], ids["product"]])
    assert signed_in.post(url, Fields(signed_in.get(url), "price").values | {"price": 20}).status_code == 302


def test_a_form_sends_20_000_values_and_says_so_past_that(signed_in, ids):
    def tick(count):
        body = "&".join([f"groups={ids['group']}"] * count)
        return signed_in.post(reverse("batch-new", args=[ids["store"]]), body, "application/x-www-form-urlencoded")

    assert tick(20_000).status_code == 200
    refused = tick(20_001)
    assert (refused.status_code, "20,000 values at most" in refused.text) == (400, True)


def test_a_form_sent_after_the_session_ended_leads_back_to_its_page(client, ids):
    page, publish = (reverse(route, args=[ids["store"], ids["run"]]) for route in ("run", "run-publish"))
    asked = client.post(publish, headers={"Referer": f"http://testserver{page}"}, follow=True)
    assert (asked.context["next"], "that was not done" in asked.text) == (page, True)
    assert client.post(publish, headers={"Referer": "http://elsewhere.example/"}).url == "/sign-in/?next=/"


def test_the_address_of_a_button_is_no_blank_page(signed_in, ids):
    response = signed_in.get(reverse("run-publish", args=[ids["store"], ids["run"]]))
    assert (response.status_code, "Nothing was changed" in response.text) == (405, True)


@pytest.mark.browser
def test_what_a_signed_out_page_could_not_save_shows_and_can_be_saved_after_signing_in(page, live_server, group):
    trouble, price = page.locator("#connection-trouble"), page.get_by_label("Price of Product 0")
    members = page.context.new_page()
    group.store.shoppers.create(code="new")
    members.goto(live_server.url + reverse("group", args=[group.store_id, group.pk]))
    page.goto(live_server.url + reverse("catalog", args=[group.store_id]))
    Session.objects.all().delete()

    members.get_by_role("button", name="Add new").click()
    expect(members.locator("#connection-trouble")).to_contain_text("signed out, so that was not saved")
    price.fill("77")
    price.press("Enter")
    expect(trouble).to_contain_text("signed out, so that was not saved")
    expect(page.get_by_text("Not saved. Press Enter")).to_be_visible()

    with page.context.expect_page() as opened:
        trouble.get_by_role("link").click()
    opened.value.get_by_label("Username").fill("owner")
    opened.value.get_by_label("Password").fill(PASSWORD)
    opened.value.get_by_role("button", name="Sign in").click()
    expect(opened.value.get_by_role("button", name="Sign out")).to_be_visible()
    price.press("Enter")
    expect(trouble).to_be_hidden()
    members.get_by_role("button", name="Add new").click()
    expect(members.get_by_text("5 members")).to_be_visible()
    assert Product.objects.get(code="p0").price == 77
