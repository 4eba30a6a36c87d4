"""What holds on every set-up page."""

import re

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from configurator.models import Friendship, Product, Shopper, Slot
from configurator.services.planning import publishing
from configurator.services.setup import groups, layouts, rules
from configurator.tables.rows import SlotRow
from tests import shops
from tests.edits import planned

TAG = "<a href=x>"


def addresses(group):
    routes = {
        "store-home catalog layouts groups shoppers rules rule-conflicts store-settings": [],
        "group group-friendships group-settings": [group.pk],
        "layout": [group.layout_id],
        "slot": [group.layout.slots.first().pk],
        "shopper shopper-friends shopper-details": [group.shoppers.first().pk],
        "product": [group.catalog.products.first().pk],
    }
    return {name: reverse(name, args=[group.store_id, *ids]) for names, ids in routes.items() for name in names.split()}


def furnish(group, owner):
    """A published plan that is out of date, and a conflict between two rules."""
    publishing.publish(planned(group), owner)
    about = {"product": group.catalog.products.first(), "slot": group.layout.slots.first(), "group": group}
    rules.create(group.catalog, owner, kind="pin", **about)
    rules.create(group.catalog, owner, kind="hide", shopper=group.shoppers.first(), **about)


def test_the_number_of_queries_does_not_grow_with_the_store(store, owner, group, signed_in):
    def count(address):
        signed_in.get(address)  # the first visit may take a snapshot
        with CaptureQueriesContext(connection) as queries:
            assert signed_in.get(address).status_code == 200
        return len(queries)

    furnish(shops.stock(store, "Second"), owner)
    furnish(group, owner)
    pages = addresses(group)
    del pages["rule-conflicts"]  # it has a cap of its own
    before = {name: count(address) for name, address in pages.items()}
    Product.objects.bulk_create(Product(catalog=group.catalog, code=f"more{n}", price=1, cost=1) for n in range(60))
    for n in range(3):
        more = shops.stock(store, f"More {n}", shoppers=10)
        furnish(more, owner)
        groups.add_members(group, owner, more.shoppers.all()[:5])
        layouts.create(store, owner, f"Floor {n}", [SlotRow("a"), SlotRow("b")])
        Friendship.objects.create(shopper=group.shoppers.first(), friend=more.shoppers.first(), group=more)
    assert {name: count(address) for name, address in pages.items()} == before


def test_users_text_stays_text(store, owner, group, signed_in):
    Product.objects.update(category=TAG, image=f'https://shop.example/">{TAG}')
    Product.objects.filter(code="p0").update(name=TAG)
    Shopper.objects.update(name=TAG)
    Slot.objects.update(aisle=TAG)
    Slot.objects.filter(code="a0").update(code=TAG)
    layouts.update(group.layout, owner, name=TAG)
    group = groups.update(group, owner, name=TAG)
    store.catalogs.update(name=TAG)
    furnish(group, owner)
    for name, address in addresses(group).items():
        html = signed_in.get(address).text
        assert TAG not in html, name
        assert "&lt;a href=x&gt;" in html, name


def test_a_viewer_reads_every_page_and_is_offered_no_change(owner, viewer, group):
    furnish(group, owner)
    client = Client()
    client.force_login(viewer)
    for name, address in addresses(group).items():
        response = client.get(address)
        assert response.status_code == 200, name
        assert not re.search("<button|data-save", response.text.split("<main")[-1]), name


def test_an_empty_store_and_odd_searches_give_pages(store, signed_in):
    query = "q=%25&page=99&sort=-nonsense&show=x&category=_&member=%5C"
    names = "store-home catalog product-new layouts layout-new groups group-new shoppers shopper-new rules"
    names += " rule-conflicts store-settings find-products find-categories find-shoppers find-groups"
    for name in names.split():
        assert signed_in.get(f"{reverse(name, args=[store.pk])}?{query}").status_code == 200, name
    for name, address in addresses(shops.stock(store)).items():
        assert signed_in.get(f"{address}?{query}").status_code == 200, name
