import gzip

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from tests.support import wait_until
from tests.uploads import two_tribes

PRODUCTS = "Handle,Title,Option1 Name,Option1 Value,Variant SKU,Variant Price,Cost per item\n" + "".join(
    f"item-{n},Item {n},Size,S,{n}-S,{10 + n},5\nitem-{n},,,L,{n}-L,{12 + n},6\n" for n in range(40)
)
ORDERS = "Order;Email;SKU;Qty;Date;Phone\n" + "".join(
    f"{shopper};s{shopper}@example.com;{product}-L;1;01/02/2024;555 0100\n" for shopper, product in two_tribes()
)
FRIENDS = "shopper,friend\n" + "".join(f"s{n}@example.com,s{n + 2}@example.com\n" for n in range(20))


@pytest.mark.browser
def test_from_a_shops_files_to_a_first_plan(page, live_server, store, worker):
    def press(name):
        page.get_by_role("button", name=name, exact=True).first.click()

    def work():
        wait_until(lambda: worker.messages, "a job")
        worker.drain()

    def send(name, data):
        page.locator("[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
        press("Preview")

    page.goto(live_server.url + reverse("imports", args=[store.pk]))
    send("products_export.csv", PRODUCTS.encode())
    expect(page.get_by_text("Shopify products")).to_be_visible()
    press("Import")

    send("orders.csv.gz", gzip.compress(ORDERS.encode()))
    work()
    page.get_by_label("01/02/24 means").select_option("day-first")
    press("Update the preview")
    work()
    expect(page.get_by_text("60 shoppers are new to the store.")).to_be_visible()
    press("Import")
    work()

    send("friends.csv", FRIENDS.encode())
    press("Import")
    page.get_by_role("link", name="Go on to learning").click()
    press("Learn tastes")
    work()
    expect(page.get_by_text("Your shoppers have distinct tastes")).to_be_visible()

    page.get_by_role("link", name="Go on to groups").click()
    press("Make this group")
    press("Plan")
    work()

    expect(page.get_by_text("Expected profit").first).to_be_visible()
    assert store.runs.get().status == "finished"
