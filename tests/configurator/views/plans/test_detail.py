import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from configurator.models import Run
from configurator.services.planning import cell_rules, publishing
from configurator.services.reports.figures import figures
from configurator.services.setup import groups, products, rules
from tests import shops
from tests.plans import PRODUCTS, WALKS, stored, trio

TABS = ["run", "run-shopper", "run-subgroups", "run-profit", "run-measures", "run-what-if", "run-report"]


def test_the_headline_gives_the_profit_the_uplift_the_proof_and_the_assumption(read, url, run):
    words = read(url("run", run))
    assert "Expected profit per visit Assumed $2.36" in words
    assert "8.7% less than when everyone gets their own favourites, the stronger" in words
    assert "It is proved to be within 1.6% of the best possible" in words
    assert "It implies 0.05 purchases per shopper" in words


def test_shoppers_who_share_a_name_are_told_apart_by_their_codes(read, url, campers):
    campers.members.filter(shopper__code="bo").update(name="Ann")
    words = read(url("run", stored(campers)))
    assert "Ann (ann)" in words
    assert "Ann (bo)" in words
    assert "Cy (cy)" not in words


def test_no_share_of_a_bound_of_nothing_is_claimed(read, url, run):
    Run.objects.update(bound=0, gap=0)
    words = read(url("run", run))
    assert "no plan earns more than nothing" in words
    assert "the best possible" not in words


def test_a_plan_for_shoppers_without_tastes_says_so(read, url, run, campers):
    assert "tastes yet" not in read(url("run", run))
    campers.catalog.preferences.filter(shopper__code="cy").delete()
    assert "1 of these shoppers has no tastes yet" in read(url("run", stored(campers)))
    campers.catalog.preferences.all().delete()
    assert "No shopper of this plan has tastes yet" in read(url("run", stored(campers)))


@pytest.mark.parametrize("page", ["store-home", "publications"])
def test_a_published_plan_counts_under_the_stores_own_assumption(read, url, campers, page):
    alone = stored(campers, social_weight=0)
    publishing.publish(alone, None)
    words = read(url(page))
    assert "$2.36 profit at the store's weight of company" in words
    assert f"${figures(alone).low:.2f}" not in words


def test_a_comparison_spells_out_the_rules_that_differ(read, url, run, campers):
    rules.create(campers.catalog, None, kind="hide", product=campers.catalog.products.get(code="pan"))
    words = read(f"{url('run-compare')}?plan={run.pk}&plan={stored(campers).pk}")
    assert "The rule “hide Pan from everyone at every slot” – Followed" in words


def test_a_proved_optimum_and_a_search_cut_short_say_so(read, url, run):
    Run.objects.update(outcome="optimal")
    assert "proved to be the best possible" in read(url("run", run))
    Run.objects.update(outcome="stopped")
    assert "The search was cut short" in read(url("run", run))


@pytest.mark.parametrize(
    ("blanks", "expected"),
    [
        ({"cost": None}, "Expected revenue per visit"),
        ({"cost": None, "price": None}, "Score Assumed 6.15 This plan scores"),
    ],
)
def test_the_figure_is_not_called_profit_without_costs(read, url, store, blanks, expected):
    assert expected in read(url("run", stored(trio(store, [row._replace(**blanks) for row in PRODUCTS]))))


def test_group_views_make_the_figure_a_range(read, url, campers):
    run = stored(campers, WALKS | {"bo": "mug+lamp tent"}, max_views=2)
    words = read(url("run", run))
    assert "$2.36 to $2.41" in words
    assert "With every group view opened$2.41" in words
    assert "If few shoppers open them, plan with one product per slot" in words
    assert "Group view: Lamp, with Ann, beside 1 other shopper" in read(url("run-shopper", run) + "?shopper=bo")


def test_a_plan_made_for_another_weight_of_company_also_gives_the_stores_own_figure(read, url, campers, run):
    assert "store's own assumption" not in read(url("run", run))
    words = read(url("run", stored(campers, social_weight=0.9)))
    assert "to be 90%. Under the store's own assumption, 50%, this plan earns $2.36" in words


def test_a_pin_is_marked_in_the_grid_and_explained_by_name(signed_in, read, url, campers, run, owner):
    assert "marks a pin" not in read(url("run", run))
    cell_rules.pin_or_hide(run, owner, kind="pin", product="lamp", slot="door", shopper="ann")
    pinned = stored(campers)
    assert signed_in.get(url("run", pinned)).text.count('title="Lamp, pinned"') == 1
    assert "An outline marks a pin" in read(url("run", pinned))
    why = read(url("run-why", pinned) + "?shopper=ann&slot=door")
    assert "Pan likes it 50% · $8.00 a sale It would break the rule “pin Lamp for Ann at door”" in why


def test_a_what_if_is_answered_in_a_sentence(read, url, store, campers):
    batch = store.batches.create(name="Sweep", kind="sweep", swept_setting="max_subgroup_size")
    worst = stored(campers, batch=batch, max_subgroup_size=2)
    best = stored(campers, WALKS | {"cy": "map lamp"}, batch=batch, max_subgroup_size=None)
    words = read(url("batch", batch))
    assert f"The best is plan {best.pk} (no limit), at $2.59. The worst, plan {worst.pk} (2), earns $0.2" in words


def test_a_baseline_that_breaks_a_constraint_is_marked(read, url, store, run):
    assert "Breaks a rule or limit" not in read(url("run", run))
    run.report["baselines"]["personal"]["breaks"] = 1
    run.save()
    assert "Everyone gets their own favourites Breaks a rule or limit" in read(url("run", run))


def test_a_new_conversion_rescales_the_figures_and_can_bring_a_stock_warning(read, url, store):
    run = stored(trio(store, [PRODUCTS[0]._replace(stock=1), PRODUCTS[1]._replace(cost=None), *PRODUCTS[2:]]))
    assert "Stock may run out" not in read(url("run", run))
    words = read(url("run-conversion", run), {"conversion": "80"})
    assert "$37.80" in words
    assert "Tent: 1.7 expected to sell, 1 in stock" in words
    assert "1 product has no cost" in words
    assert "must be a percentage" in read(url("run-conversion", run), {"conversion": "0"})


def test_an_edit_marks_the_plan_out_of_date_on_its_page_and_in_the_list(read, url, run, owner):
    assert "No plan matches" in read(url("runs") + "?show=out-of-date")
    products.update(run.group.catalog.products.first(), owner, price=99)
    assert "have changed since this plan was made" in read(url("run", run))
    assert f"Plan {run.pk} in Campers Out of date" in read(url("runs") + "?show=out-of-date")


def test_every_tab_outlives_the_group(read, url, run, owner):
    groups.delete(run.group, owner)
    assert all("Campers" in read(url(tab, run)) for tab in TABS)


def test_every_tab_copes_with_one_shopper_and_one_slot_of_no_weight(read, url, store):
    group = shops.stock(store, shoppers=1, products=1, slots=1)
    group.layout.slots.update(weight=0)
    run = stored(group, None)
    assert all("1 shopper, 1 slot" in read(url(tab, run)) for tab in TABS)
    assert "already sees every other product" in read(url("run-why", run) + "?shopper=s0&slot=a0")


def test_a_large_grid_pages_both_ways_and_finds_a_shopper(signed_in, url, store):
    path = url("run", stored(shops.stock(store, shoppers=30, products=60, slots=52), None))

    def size(**query):
        grid = signed_in.get(path, query).context["grid"]
        return len(grid), len(grid[0][1])

    assert [size(), size(page=2, stretch=2), size(find="S17")] == [(25, 50), (5, 2), (1, 50)]


def test_a_viewer_gets_no_button_that_changes_anything(client, viewer, url, run):
    client.force_login(viewer)
    for path in [*(url(tab, run) for tab in TABS), url("run-why", run) + "?shopper=ann&slot=door", url("runs")]:
        content = client.get(path).text.partition("<main")[2]
        assert run.group_name in content
        assert "csrfmiddlewaretoken" not in content
    assert "Import orders" not in client.get(url("learn")).text


def test_a_formula_stays_text_in_both_downloads(signed_in, url, store):
    group = trio(store, [PRODUCTS[0]._replace(product="=1+1", name="@SUM(A1)"), *PRODUCTS[1:]])
    run = stored(group, None)
    assert ",'=1+1," in signed_in.get(url("run-csv", run)).text
    assert "\n'=1+1,'@SUM(A1)," in signed_in.get(url("run-profit-csv", run)).text


def test_the_breakdown_downloads_without_rounding_noise(signed_in, url, run):
    assert not re.search(r"\d{7}", signed_in.get(url("run-profit-csv", run)).text)


def test_no_page_makes_more_queries_for_larger_or_more_plans(signed_in, url, store, owner):
    def counts(group, plans):
        batch = store.batches.create(name="Batch", created_by=owner)
        made = [stored(group, None, batch=batch) for _ in range(plans)]
        for run in made:
            publishing.publish(run, owner)
        paths = [url(tab, run) for tab in TABS] + [url(name) for name in ("runs", "publications", "batches", "run-new")]
        paths += [url("batch", batch), url("batch-csv", batch), f"{url('run-compare')}?plan={run.pk}"]
        paths += [f"{url('run-why', run)}?shopper={group.shoppers.first().code}&slot=a0"]
        counted = []
        for path in paths:
            with CaptureQueriesContext(connection) as queries:
                assert signed_in.get(path).status_code == 200
            counted.append(len(queries))
        return counted

    few = counts(shops.stock(store, "Few", shoppers=2), 2)
    assert counts(shops.stock(store, "Many", shoppers=40), 6) == few
    assert max(few) <= 16
