import pytest
from django.urls import reverse

from configurator.models import Store
from configurator.services import demo, snapshots
from configurator.services.data import learning
from configurator.services.measuring import outcomes, results
from configurator.services.planning import publishing
from configurator.services.reports.figures import figures


def test_a_newcomer_finds_made_up_stores_with_plans_that_beat_both_baselines(owner, signed_in):
    demo.load(owner)
    demo_store, camera_shop = Store.objects.order_by("pk")

    assert demo_store.made_up
    assert all(shopper.code.startswith("made-up-") for shopper in demo_store.shoppers.all())
    assert demo_store.catalogs.get().products.count() >= 300
    assert not demo_store.catalogs.get().products.filter(picture=None).exists()
    uplifts = [other.uplift.share for each in publishing.current(demo_store) for other in figures(each.run).comparisons]
    assert len(uplifts) == 6
    assert min(uplifts) > 0
    assert round(2 * publishing.current(camera_shop).get().run.score, 6) == 10.35

    assert (results.of(demo_store).visits, results.of(demo_store, simulated=True).visits) == (0, 1_200)
    experiment, fit = demo_store.experiments.get(), demo_store.fits.get()
    assert (experiment.simulated, experiment.state, fit.simulated) == (True, "ended", True)
    assert outcomes.of(experiment).winner.name == "Planned for company"
    assert fit.report["social_weight"]["estimate"] == pytest.approx(demo.results.SOCIAL_WEIGHT, abs=0.15)
    for name, ids in (("results", []), ("fit", []), ("experiment", [experiment.pk])):
        assert "visits and purchases were made up" in signed_in.get(reverse(name, args=[demo_store.pk, *ids])).text

    weights = list(demo_store.layouts.first().slots.values_list("weight"))
    told = signed_in.post(reverse("fit-adopt", args=[demo_store.pk, fit.pk]), {"social_weight": "on"}, follow=True)
    assert "leaves 3 plans out of date" in told.text
    assert list(demo_store.layouts.first().slots.values_list("weight")) == weights
    told = signed_in.post(reverse("experiment-adopt", args=[demo_store.pk, experiment.pk]), follow=True)
    assert "published when ready" in told.text


def test_tastes_can_be_learned_from_the_demo_stores_orders(owner):
    catalog = demo.load_demo_store(owner).catalogs.get()

    learning.perform(learning.start(catalog, owner).pk)

    report = learning.latest(catalog).report
    assert (report["shoppers"], report["without_history"]) == (catalog.store.shoppers.count(), 0)
    assert report["accuracy"]["learned"] > 2 * report["accuracy"]["most_popular"]


def test_the_seed_decides_the_demo_store(owner):
    def problem(seed):
        group = demo.load_demo_store(owner, seed).groups.first()
        tables = snapshots.capture(group, group.layout).tables
        return tables.catalog.rows, tables.friendships, tables.preferences.toarray().tolist()

    assert problem(1) == problem(1) != problem(2)
