import html

import pytest
from django.urls import reverse
from django.utils.html import strip_tags

from configurator.models import Visit
from configurator.services import visits
from configurator.services.planning import publishing
from tests import shops
from tests.plans import PRODUCTS, stored, trio
from tests.visits import started


@pytest.fixture
def live(store):
    return started(trio(store))


def address(visit, name="visit"):
    return reverse(name, args=[visit.store_id, visit.pk])


def words(response):
    assert response.status_code == 200
    return " ".join(html.unescape(strip_tags(response.text.replace("><", "> <"))).split())


def test_the_list_says_what_to_do_before_anything_is_published(signed_in, store):
    shown = words(signed_in.get(reverse("visits", args=[store.pk])))
    assert "publish it" in shown
    assert "Simulate" not in shown


def test_a_plan_that_was_replaced_meanwhile_starts_nothing(signed_in, store):
    campers = trio(store)
    replaced, _ = (publishing.publish(stored(campers), None) for _ in range(2))
    answer = signed_in.post(reverse("visits", args=[store.pk]), {"publication": replaced.pk})
    assert "no longer published" in words(answer)
    assert not Visit.objects.exists()


def test_the_page_tells_the_visit_in_words(signed_in, live):
    live.report("reached", "ann", "middle")
    live.report("left", "cy")

    shown = words(signed_in.get(address(live.visit), {"shopper": "bo"}))

    assert "Expected profit so far $1.10" in shown
    assert "If everyone finishes $2.20the plan expected $2.36" in shown
    assert "at an assumed conversion of 5%" in shown
    assert "Subgroups at middle" in shown
    assert "A Tent 2 shoppers: Ann and Bo" in shown.replace("ATent", "A Tent")
    assert "Bo On the way in" in shown
    assert "The walk of Bo Close door · aheadMug" in shown
    assert "Cy left" in shown


def test_a_page_that_is_up_to_date_is_not_sent_again(signed_in, live):
    held = {"X-Shown": signed_in.get(address(live.visit)).context["moment"]}
    assert signed_in.get(address(live.visit), headers=held).status_code == 204
    live.report("reached", "ann", "door")
    assert signed_in.get(address(live.visit), headers=held).status_code == 200


def test_an_unknown_shopper_slot_or_page_falls_back(signed_in, live):
    shown = words(signed_in.get(address(live.visit), {"shopper": "zed", "slot": "roof", "page": "x"}))
    assert "Subgroups at door" in shown


def test_a_viewer_watches_and_changes_nothing(client, viewer, live):
    client.force_login(viewer)
    listing = reverse("visits", args=[live.visit.store_id])

    assert "End the visit" not in words(client.get(address(live.visit)))
    assert "Simulate" not in words(client.get(listing))
    assert {client.post(path).status_code for path in (listing, address(live.visit, "visit-end"))} == {403}


def test_without_prices_it_shows_a_score(signed_in, store):
    live = started(trio(store, [row._replace(price=None, cost=None) for row in PRODUCTS]))
    live.report("reached", "cy", "door")
    assert "Score so far 0.50" in words(signed_in.get(address(live.visit)))

    visits.end(live.visit, None)
    assert "0.50score" in words(signed_in.get(reverse("visits", args=[store.pk])))


@pytest.mark.parametrize(("shoppers", "slots"), [(1, 1), (12, 20), (150, 30), (20, 300)])
def test_everyone_is_drawn_apart_or_counted_and_nothing_leaves_the_floor(signed_in, store, shoppers, slots):
    live = started(shops.stock(store, shoppers=shoppers, products=slots, slots=slots), None)

    floor = signed_in.get(address(live.visit), {"shopper": f"s{shoppers - 1}"}).context["floor"]

    drawn = [marker.at for marker in floor.markers if marker.is_shown]
    assert len(set(drawn)) + sum(bay.unseen for bay in floor.bays) == shoppers
    assert next(marker.is_shown for marker in floor.markers if marker.who.shopper.code == f"s{shoppers - 1}")
    assert len(floor.bays) == slots
    assert all(0 < x < floor.size.width and 0 < y < floor.size.height for x, y in [*drawn, *floor.walk])
