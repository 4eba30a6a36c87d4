"""The trio's plan earns $2.3625, and $2.4125 with a group view."""

import pytest

from configurator.models import Run, Status, Store
from configurator.models.imports import Learning
from configurator.services.planning import publishing
from tests.plans import WALKS, stored
from tests.uploads import imported


def against(run, **amounts):
    """As if the baselines earned these amounts."""
    baselines = {method: {"low": amount / run.store.conversion, "breaks": 0} for method, amount in amounts.items()}
    Run.objects.filter(pk=run.pk).update(report=run.report | {"baselines": baselines})
    return run


@pytest.fixture
def with_views(campers):
    return stored(campers, WALKS | {"bo": "mug+lamp tent"}, max_views=2)


@pytest.mark.parametrize(
    ("amounts", "on_the_plan", "on_home"),
    [
        ({"personal": 1.5, "group": 2.25}, "everyone sees the same shelf", "the same shelf"),
        ({"personal": 2.25, "group": 1.5}, "everyone gets their own favourites", "own favourites"),
    ],
)
def test_pages_lead_with_the_gain_over_the_stronger_baseline(read, url, run, amounts, on_the_plan, on_home):
    publishing.publish(against(run, **amounts), None)
    plan, home = read(url("run", run)), read(url("store-home"))
    assert f"earn 5.0% more than when {on_the_plan}" in plan
    assert f"+5.0% over {on_home}" in home
    assert "Gain +5.0% assumed" in home
    assert "57.5%" not in plan + home


def test_homes_total_counts_published_plans_only(read, url, run):
    assert "Expected profit" not in read(url("store-home"))
    publishing.publish(run, None)
    assert "Expected profit $2.36 assumed, for one visit to 1 published plan" in read(url("store-home"))


@pytest.mark.parametrize(
    ("baseline", "ends", "verdict"),
    [
        (2.4, "−1.6% to +0.5%", "It breaks even if shoppers open 75.0% of the group views"),
        (2.25, "+5.0% to +7.2%", "It breaks even with none opened"),
        (2.5, "−5.5% to −3.5%", "It does not break even"),
    ],
)
def test_with_group_views_the_uplift_is_a_range_with_its_break_even(read, url, with_views, baseline, ends, verdict):
    publishing.publish(against(with_views, personal=1, group=baseline), None)
    assert verdict in read(url("run", with_views))
    assert ends in read(url("runs"))
    assert read(url("store-home")).count(ends) == 2


@pytest.mark.parametrize(
    ("fitted", "basis"),
    [((None, None), "Assumed"), ((0.05, None), "Partly fitted"), ((0.05, 0.5), "Fitted"), ((0.1, 0.3), "Assumed")],
)
def test_a_figure_is_called_fitted_while_the_fitted_values_are_in_use(read, url, run, fitted, basis):
    publishing.publish(run, None)
    Store.objects.update(fitted_conversion=fitted[0], fitted_social_weight=fitted[1])
    assert f"per visit {basis} $2.36" in read(url("run", run))
    assert f"$2.36 profit, {basis.lower()}" in read(url("store-home"))


def test_what_real_visits_bought_is_shown_as_measured(read, url, store, run):
    for simulated, profit in ((False, 3), (False, 0), (True, 99)):
        times = dict.fromkeys(["started_at", "ended_at"], store.created_at)
        record = store.visit_records.create(run=run, simulated=simulated, layout_key=1, slots=[], **times)
        record.walks.create(code="ann", expected=1, profit=profit)
    assert "Measured $1.50 per visit, from the purchases recorded in its 2 real visits" in read(url("run", run))
    assert "$1.50 measured, over 2 visits" in read(url("store-home"))


def test_weak_tastes_are_named_beside_the_figures(read, url, store, campers):
    def pages_warning(learned):
        report = {"accuracy": {"learned": learned, "most_popular": 0.1}}
        learning = {"status": Status.FINISHED, "report": report, "ended_at": store.created_at}
        Learning.objects.create(store=store, catalog=campers.catalog, **learning)
        run = stored(campers)
        pages = url("store-home"), url("run", run), url("run-report", run)
        return ["best sellers, so do not count on" in read(page) for page in pages]

    assert pages_warning(learned=0.1) == [True] * 3
    assert pages_warning(learned=0.2) == [False] * 3


@pytest.mark.parametrize(("error", "verdict"), [(0.01, "shows them clearly"), (0.02, "no more than chance")])
def test_tastes_are_called_clear_only_beyond_chance(read, url, store, campers, error, verdict):
    imported(store, "shopper,product,quantity\nann,tent,1\n")
    report = {"accuracy": {"learned": 0.13, "most_popular": 0.1, "standard_error": error}}
    times = {"started_at": store.created_at, "ended_at": store.created_at}
    Learning.objects.create(store=store, catalog=campers.catalog, status=Status.FINISHED, report=report, **times)

    assert verdict in read(url("learn"))
