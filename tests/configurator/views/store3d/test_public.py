"""What a link opens, and what it does not."""

import re
import time
from datetime import timedelta
from itertools import count
from types import SimpleNamespace

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from configurator.models import Invite, Product, ProductPicture
from configurator.services import erasure, visits
from configurator.services.store3d import presence, shopping
from configurator.services.visits import invites
from tests import shops
from tests.api import Api
from tests.links import POSE, Link
from tests.visits import Driven, started

ROUTES = ("door", "join", "sync", "event")
_TESTS_SO_FAR = count(1)  # each gets a time of its own, and so counts of its own


@pytest.fixture
def clock(monkeypatch):
    """Presence's, which stands still so that a window of the rate limits cannot end in a test."""
    clock = SimpleNamespace(now=time.time() + 1000 * next(_TESTS_SO_FAR), monotonic=time.monotonic, sleep=time.sleep)
    clock.time = lambda: clock.now
    monkeypatch.setattr(presence, "time", clock)
    return clock


def events_of(live):
    return list(live.visit.events.order_by("pk").values_list("kind", "shopper", "slot", "product"))


def test_the_api_gives_a_whole_address_whose_secret_is_neither_sent_nor_stored(owner, store, live):
    invite = Api(owner, store).post(f"visits/{live.visit.pk}/invites/", shopper="ann")

    address, secret = invite["url"].split("#")
    assert (set(invite), address, len(secret)) == ({"url", "expires_at"}, "http://testserver/enter/", 32)
    assert secret not in str([*Invite.objects.values(), *store.activity.values()])
    assert Link(secret).ask("door")["name"] == "Ann"


def test_the_page_sets_no_cookie_and_sends_no_referrer(db):
    response = Client().get(reverse("enter"))

    assert (response["Referrer-Policy"], response["Cache-Control"]) == ("no-referrer", "no-store")
    assert not response.cookies


def test_coming_in_walking_choosing_and_leaving_are_events(campers):
    live = started(campers, inside=["bo"])
    ann = Link.into(live.visit, "ann")
    ann.ask("door")
    assert (ann.sync(), events_of(live)) == ({"inside": False}, [])

    ann.ask("join")
    first = ann.walk().split()[0]
    for _ in range(2):
        ann.ask("event", kind="reached", slot="door")
    ann.ask("event", kind="opened", product=first)
    ann.ask("event", kind="left")

    assert events_of(live) == [
        ("joined", "ann", "", ""), ("reached", "ann", "door", ""), ("opened", "ann", "", first),
        ("left", "ann", "", ""),
    ]  # fmt: skip
    assert Link.into(live.visit, "bo").sync()["avatars"] == []


def test_only_ones_own_products_can_be_opened(live):
    ann = Link.into(live.visit, "ann")

    assert ann.ask("event", 409, kind="opened", product="mug") == ann.ask("event", 409, kind="opened", product="none")
    assert events_of(live) == []


def test_shelves_come_again_only_when_they_have_changed(live):
    ann = Link.into(live.visit, "ann")
    held = ann.sync()["key"]
    live.report("reached", "bo", "door")
    assert "displays" not in ann.sync(held=held)

    live.sell_out("tent")

    assert ann.sync(held=held)["displays"][1]["views"][0]["code"] == live.walk("ann").split()[1] != "tent"


def test_friends_are_named_and_can_call_and_strangers_neither(live):
    ann, bo, cy = (Link.into(live.visit, code) for code in ("ann", "bo", "cy"))
    for other in (bo, cy):
        other.sync(call=[1, 7])

    seen = ann.sync()

    assert [(each["name"], each["pose"], each["call"]) for each in seen["avatars"]] == [
        ("Bo", POSE, {"slot": 1, "number": 7}), ("", POSE, None),
    ]  # fmt: skip
    assert [each["views"][0]["shared_with"] for each in seen["displays"]] == [[], ["Bo"]]  # Cy has the lamp too


def test_nothing_private_is_said(store):
    group = shops.stock(store, slots=8, products=12)
    Product.objects.update(cost=4.321, stock=8765)
    group.layout.slots.update(weight=7.654)
    for number, name in enumerate(["me@example.com", "secret-1", "", "you@example.com"]):
        store.shoppers.filter(code=f"s{number}").update(code=f"secret-{number}", name=name)
    live = started(group, None)
    links = [Link.into(live.visit, f"secret-{number}") for number in range(4)]
    for link, slot in zip(links, ("a0", "a7", "a0", "a7"), strict=True):
        link.ask("door")
        link.ask("event", kind="reached", slot=slot)

    seen = next(seen for seen in [link.sync() for link in links] if seen["suggestion"])

    assert len(seen["avatars"]) == 3
    heard = "".join(link.heard for link in links)
    assert not re.search(r"secret|@|4\.321|8765|7\.654|cost|margin|weight|worth|prefer", heard)
    assert set(seen["displays"][0]["views"][0]) == {
        "code", "name", "brand", "category", "price", "sale_price", "image", "picture", "url", "shared_with",
        "more_sharing",
    }  # fmt: skip


def test_a_suggestion_is_offered_until_it_is_answered(store):
    live = started(shops.stock(store, shoppers=2, slots=8, products=12), None)
    live.report("reached", "s0", "a0")
    live.report("reached", "s1", "a7")
    link = next(link for code in ("s0", "s1") if (link := Link.into(live.visit, code)).sync()["suggestion"])
    offered = link.sync()
    assert offered["suggestion"]["friend"] == offered["avatars"][0]["id"]

    link.ask("event", kind="suggestion")

    assert link.sync()["suggestion"] != offered["suggestion"]


@pytest.mark.parametrize("url", ["javascript:alert(1)", "data:text/html,x", "//shop.example/a", "ftp://shop.example/a"])
def test_a_products_page_is_given_only_if_it_is_on_the_web(campers, url):
    Product.objects.filter(code="lamp").update(url=url)
    Product.objects.filter(code="tent").update(url="http://shop.example/tent")

    displays = Link.into(started(campers).visit, "ann").sync()["displays"]

    assert [each["views"][0]["url"] for each in displays] == ["", "http://shop.example/tent"]


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda live, link: setattr(link, "secret", link.secret[:-1]), "copied whole"),
        (lambda live, link: setattr(link, "secret", ""), "copied whole"),
        (lambda live, link: Invite.objects.update(expires_at=timezone.now()), "has expired"),
        (lambda live, link: invites.revoke(live.visit, None, shopper="ann"), "no longer in use"),
        (lambda live, link: visits.end(live.visit, None), "has ended"),
        (lambda live, link: erasure.erase(live.visit.store.shoppers.get(code="ann"), None), "copied whole"),
    ],
)
def test_a_mistyped_or_spent_link_is_kindly_refused(live, clock, spoil, words):
    ann = Link.into(live.visit, "ann")
    ann.sync()

    spoil(live, ann)

    assert all(words in ann.ask(route, 403)["message"] for route in ROUTES)


def test_a_link_is_no_token_for_the_api(store, live):
    client = Client(headers={"Authorization": f"Bearer {Link.into(live.visit, 'ann').secret}"})

    assert client.get(reverse("api:visit-state", args=[store.pk, live.visit.pk])).status_code == 401


@pytest.mark.parametrize(
    ("route", "body"),
    [
        ("sync", "[]"), ("sync", "{"), ("sync", "[" * 3000), ("sync", b"\xff"), ("sync", '{"pose": [1, 2, 3]}'),
        ("sync", '{"pose": [1, 2, 3, NaN]}'), ("sync", '{"pose": [1, 2, 3, "4"]}'), ("sync", '{"call": [-1, 1]}'),
        ("sync", '{"call": [0.5, 1]}'), ("sync", '{"held": 1}'), ("join", '{"name": []}'),
        ("event", '{"kind": "sold_out", "product": "tent"}'), ("event", '{"kind": "bought", "product": "tent"}'),
    ],
    ids=lambda value: str(value)[:30],
)  # fmt: skip
def test_odd_requests_are_refused(live, route, body):
    assert Link.into(live.visit, "ann").post(route, body).status_code == 400
    assert events_of(live) == []


def test_a_request_holds_at_most_four_kilobytes(live):
    ann = Link.into(live.visit, "ann")

    assert [ann.post("door", "{}".ljust(size)).status_code for size in (4096, 4097)] == [200, 413]


@pytest.mark.parametrize(
    ("route", "body", "most"), [("sync", {}, 150), ("join", {}, 20), ("event", {"kind": "suggestion"}, 120)]
)
def test_a_link_is_limited_in_rate_and_holds_up_no_other(live, clock, route, body, most):
    ann = Link.into(live.visit, "ann")
    for _ in range(most):
        ann.ask(route, **body)

    refused = ann.post(route, body)

    assert (refused.status_code, int(refused["Retry-After"]) > 0) == (429, True)
    Link.into(live.visit, "bo").ask(route, **body)
    clock.now += 60
    ann.ask(route, **body)


def test_wrong_links_are_limited_without_shutting_out_a_good_one(live, clock):
    assert [Link(f"{number}").post("door", {}).status_code for number in range(31)] == [403] * 30 + [429]
    Link.into(live.visit, "ann").ask("door")


def test_each_picture_is_limited_in_rate(live, clock):
    for product in Product.objects.all()[:2]:
        ProductPicture.objects.create(product=product, key=product.code, data=b"JPEG")
    client = Client()

    statuses = [client.get(reverse("picture"), {"key": key}).status_code for key in ["tent"] * 301 + ["lamp"]]

    assert statuses == [200] * 300 + [429, 200]


def test_a_guest_types_a_name_and_is_a_friend_of_the_party(live):
    party = Link.into(live.visit)
    assert party.ask("door")["party"]
    party.ask("sync", 409)
    for name in ("", " \n", "x" * 41, "dee@example.com"):
        assert "Type a name" in party.ask("join", 409, name=name)["message"]

    guest = party.guest(" <b>Dee</b>\0\u202e ")

    assert len(guest.walk().split()) == 2
    assert [each["name"] for each in Link.into(live.visit, "cy").sync()["avatars"]] == ["<b>Dee</b>"]


def test_a_store_caps_its_guests_and_can_turn_them_off(store, live):
    party = Link.into(live.visit)
    guests = [party.guest(f"Guest {number}") for number in range(store.max_guests)]
    assert "party is full" in party.ask("join", 409, name="One more")["message"]

    store.party_links = False
    store.save()

    for link in (party, guests[0]):
        link.ask("door", 403)


def test_a_party_of_nobody_fills_by_its_link(store, campers, worker):
    party = Link.into(visits.start_party(store, None))
    party.ask("door")

    dee, eli = party.guest("Dee"), party.guest("Eli")
    worker.drain()

    assert dee.walk() == eli.walk() != ""
    assert dee.sync()["displays"][0]["views"][0]["shared_with"] == ["Eli"]


def test_one_who_falls_silent_is_first_away_then_shown_out_and_can_come_back(settings, live, clock):
    settings.REDIS_URL = ""  # which would go by its own clock
    ann, bo = (Link.into(live.visit, code) for code in ("ann", "bo"))
    for link in (ann, bo):
        link.ask("join")
        link.sync()
    Invite.objects.update(entered_at=timezone.now() - timedelta(minutes=5))

    clock.now += 89
    shopping.show_out_the_silent()
    assert [each["away"] for each in bo.sync()["avatars"]] == [True]
    clock.now += 2
    shopping.show_out_the_silent()

    assert [each.presence for each in Driven(live.visit).now.whereabouts] == ["left", "inside", "inside"]
    ann.ask("join")
    assert ann.sync()["inside"]


def test_a_sync_asks_the_database_once(live, django_assert_num_queries, monkeypatch):
    monkeypatch.setattr("configurator.services.store3d.watching.time", SimpleNamespace(time=lambda: 0))
    ann = Link.into(live.visit, "ann")
    held = ann.sync()["key"]

    with django_assert_num_queries(1):
        ann.sync(held=held)
