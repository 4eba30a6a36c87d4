"""In a real browser. The `page` fixture fails on a console error, which a breach of the content policy is."""

from datetime import timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from configurator.models import Visit
from configurator.services.planning import publishing
from configurator.services.visits import simulation
from tests import shops
from tests.plans import stored, trio
from tests.visits import Driven

pytestmark = pytest.mark.browser
expect.set_options(timeout=30_000)

MARKUP = '<img src=x onerror="throw 1">'


def press(page, name):
    page.get_by_role("button", name=name, exact=True).press("Enter")


def test_start_watch_end_and_delete_by_keyboard(page, live_server, worker, store):
    publishing.publish(stored(shops.stock(store, slots=5), None), None)
    page.goto(live_server.url + reverse("store-home", args=[store.pk]))
    page.get_by_role("link", name="Live visits").press("Enter")
    press(page, "Start a real visit")
    expect(page.locator("#so-far")).to_have_text("$0.00")
    live, marker = Driven(Visit.objects.get()), page.locator(".walker").nth(1).element_handle()
    at_the_door = marker.bounding_box()["x"]
    page.get_by_role("link", name="s0", exact=True).focus()

    live.report("reached", "s0", "a0")
    live.report("reached", "s1", "a4")
    live.report("joined", "guest", name=MARKUP)

    expect(page.locator("#happenings")).to_contain_text(f"{MARKUP} joined")
    expect(page.locator("#teleports")).to_contain_text("could jump to")
    expect(page.locator("#so-far")).not_to_have_text("$0.00")
    marker.wait_for_element_state("stable")
    assert marker.bounding_box()["x"] > at_the_door + 300  # the same element, so it glided there
    page.keyboard.press("Enter")  # the focus has stayed on the link
    expect(page.locator("#shelf .reached")).to_have_count(1)

    page.get_by_label("Slot", exact=True).select_option("a3")
    press(page, "Show")
    expect(page.locator("#subgroups h2")).to_have_text("Subgroups at a3")
    page.set_viewport_size({"width": 768, "height": 1024})
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")

    press(page, "Freeze the picture")
    live.report("left", "s2")
    page.wait_for_timeout(1500)
    expect(page.locator("#happenings")).not_to_contain_text("s2 left")
    press(page, "Freeze the picture")
    expect(page.locator("#happenings")).to_contain_text("s2 left")

    press(page, "End the visit")
    press(page, "Delete")
    expect(page.get_by_text("No visits yet")).to_be_visible()


def test_simulate_from_a_published_plan_and_see_it_end(page, live_server, worker, store):
    run = publishing.publish(stored(trio(store)), None).run
    page.goto(live_server.url + reverse("run", args=[store.pk, run.pk]))
    press(page, "Simulate a visit")
    expect(page.locator(".byline")).to_contain_text("Live Simulated")

    visit = Visit.objects.get()
    Visit.objects.update(created_at=visit.created_at - timedelta(hours=1))
    for _ in range(8):
        simulation.play(visit.pk)

    expect(page.locator(".byline")).to_contain_text("Ended Simulated")
    expect(page.locator("#shoppers")).to_contain_text("Guest 1 (made up)")
    expect(page.get_by_role("button", name="Delete")).to_be_visible()
