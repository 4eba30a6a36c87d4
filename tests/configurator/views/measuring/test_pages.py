import json

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from configurator.models.measuring import WalkRecord
from tests import shops
from tests.configurator.services.measuring.test_outcomes import outcome_of
from tests.plans import trio
from tests.visits import shopped


def test_users_text_stays_text_in_results(signed_in, store):
    campers = trio(store)
    campers.catalog.products.update(name="<b>Tent</b>", category="<i>Camp</i>")
    shopped(campers, ("bought", "ann", "tent"))
    for by, name in (("product", "&lt;b&gt;Tent"), ("category", "&lt;i&gt;Camp"), ("nonsense", "&lt;b&gt;Tent")):
        page = signed_in.get(reverse("results", args=[store.pk]), {"by": by, "days": "x"}).text
        assert (name in page, "$20.00" in page, "comparison, not a cause" in page) == (True, True, True)


def test_names_of_arms_and_shoppers_stay_text_in_pages_charts_and_downloads(signed_in, store):
    outcome = outcome_of(store, (10, 12), names=("=1+1", "<a href=x>New</a>"))
    where = [store.pk, outcome.winner.experiment_id]

    page = signed_in.get(reverse("experiment", args=where))
    assert ("<a href=x>" in page.text, "Adopt “&lt;a href=x&gt;New" in page.text) == (False, True)
    assert "<a" not in json.dumps(page.context["chart"], default=str)
    assert b",'=1+1," in signed_in.get(reverse("experiment-visits-csv", args=where)).getvalue()

    shopped(trio(store))
    WalkRecord.objects.filter(code="ann").update(code="@ann")
    assert b",'@ann," in signed_in.get(reverse("results-exposures-csv", args=[store.pk])).getvalue()


def test_results_say_when_several_units_explain_a_high_profit(signed_in, store):
    campers, results = trio(store), reverse("results", args=[store.pk])
    shopped(campers, ("bought", "ann", "tent"))
    assert "units on average" not in signed_in.get(results).text
    shopped(campers, ("bought", "bo", "mug", 12))
    assert "of 6.5 units on average" in signed_in.get(results).text


def test_tastes_can_be_learned_from_visits_alone(signed_in, store):
    campers, learn = trio(store), reverse("learn", args=[store.pk])
    assert "nothing to learn from" in signed_in.get(learn).text
    shopped(campers, ("bought", "ann", "tent"))
    assert "Leave them out" in signed_in.get(learn).text


def test_shuffling_is_turned_on_beside_its_cost_and_a_fit_says_what_it_lacks(signed_in, store, worker):
    assert "nothing to fit" in signed_in.get(reverse("fit", args=[store.pk])).text
    shopped(trio(store))
    page = signed_in.post(reverse("shuffling", args=[store.pk]), {"share": 0.2}, follow=True).text
    assert ("Turn off" in page, "modelled from your published plans" in page) == (True, True)
    assert "Choose a share" in signed_in.post(reverse("shuffling", args=[store.pk]), {"share": 0.9}, follow=True).text

    assert "Queued" in signed_in.post(reverse("fit", args=[store.pk]), follow=True).text
    worker.drain()
    page = signed_in.get(reverse("fit", args=[store.pk])).text
    assert ("too few to fit anything" in page, "Adopt this fit" in page) == (True, False)


def test_an_experiment_is_set_up_forecast_started_and_ended(signed_in, store, worker):
    for name in "ab":
        shops.planned(shops.stock(store, name), publish=True)
    new = reverse("experiment-new", args=[store.pk])
    form = {"name": "Trial", "smallest_uplift": 10, "arm1-name": "As now", "arm3-social_weight": 0}
    assert "Give this arm a name" in signed_in.post(new, form).text

    form |= {"arm3-name": "No company", "arm3-one_category_per_section": "false"}
    assert "to show an uplift of 10%" in signed_in.post(new, form, follow=True).text
    experiment = store.experiments.get()
    assert [arm.settings for arm in experiment.arms.all()] == [
        {},
        {"social_weight": 0, "one_category_per_section": False},
    ]
    for action, told in (
        ("start", "too early to tell"),
        ("end", "It ended after 0 visits"),
        ("delete", "No experiments"),
    ):
        assert told in signed_in.post(reverse(f"experiment-{action}", args=[store.pk, experiment.pk]), follow=True).text


@pytest.mark.browser
def test_a_browser_draws_the_results_and_sends_an_experiment_that_is_mostly_blank(page, live_server, store):
    shopped(trio(store), ("bought", "ann", "tent"))
    page.goto(live_server.url + reverse("results", args=[store.pk]))
    expect(page.locator(".chart.drawn")).to_have_count(2)

    page.goto(live_server.url + reverse("experiment-new", args=[store.pk]))
    page.locator("#id_name").fill("Trial")
    page.get_by_role("button", name="See how many visits it takes").click()
    expect(page.get_by_role("button", name="Start the experiment")).to_be_visible()
