import logging

import pytest

import solvers
from configurator.models import CatalogSnapshot, Job, Rule, Run, RunPlan, Status
from configurator.services import limits, revisions, snapshots
from configurator.services.errors import Refused, Throttled
from configurator.services.planning import runs
from configurator.services.planning.runs import RunOptions
from configurator.services.reports.figures import figures
from configurator.services.setup import stored_preferences, stores
from tests.shops import planned, stock
from tests.support import wait_until

QUICK = RunOptions(effort="quick")


def is_out_of_date(run):
    return Run.objects.with_freshness().get(pk=run.pk).out_of_date


def during_the_solve(monkeypatch, event):
    solve = solvers.solve

    def eventful(*arguments, **options):
        event(options["stop"])
        return solve(*arguments, **options)

    monkeypatch.setattr(solvers, "solve", eventful)


def test_a_run_waits_for_the_worker_and_ends_with_a_feasible_plan(worker, group, owner, caplog):
    run = runs.start(group, group.layout, owner, QUICK)
    assert list(worker.messages) == [("plan_run", run.pk, "plans")]
    with caplog.at_level(logging.INFO):
        worker.drain()

    run.refresh_from_db()
    problem, plan = snapshots.tables_of(run).problem, snapshots.plan_of(run)
    assert run.status == Status.FINISHED
    assert solvers.violations(problem, plan) == []
    assert run.score == pytest.approx(solvers.score(problem, plan))
    assert run.trace[-1][1:] == [run.score, run.bound]
    assert f"run {run.pk} finished" in caplog.text


def test_the_figures_follow_the_conversion_without_a_new_run(group):
    run = planned(group)
    at_five_percent, doubled = figures(run), figures(run, conversion=0.1)

    assert at_five_percent.low == pytest.approx(0.05 * run.score / 2)  # the slots weigh 1, 2 and 3
    assert doubled.low == pytest.approx(2 * at_five_percent.low)
    assert [each.uplift.share for each in doubled.comparisons] == pytest.approx(
        [each.uplift.share for each in at_five_percent.comparisons]
    )


def test_a_baseline_has_no_uplift_over_itself(group):
    personal, _ = figures(planned(group, method="personal")).comparisons
    assert personal.uplift.amount == pytest.approx(0)


def test_a_plan_is_priced_under_another_social_weight(group):
    run = planned(group, overrides={"social_weight": 0.9})
    at_half = snapshots.capture(group, group.layout).tables.problem
    assert figures(run).low_at(0.5) == pytest.approx(0.05 * solvers.score(at_half, snapshots.plan_of(run)) / 2)


def test_without_prices_the_figure_is_the_score(group):
    group.catalog.products.update(price=None, cost=None)
    run = planned(group)
    assert (figures(run).label, figures(run).currency, figures(run).low) == ("Score", "", pytest.approx(run.score))


def test_overrides_lie_over_the_group_which_lies_over_the_store(group, store):
    stores.update(store, None, social_weight=0.3)
    group.settings = {"max_views": 2, "max_subgroup_size": 2}
    group.save(update_fields=["settings"])

    settings = planned(group, overrides={"max_subgroup_size": None}).settings

    assert (settings["social_weight"], settings["max_views"], settings["max_subgroup_size"]) == (0.3, 2, None)


def test_a_run_keeps_the_catalog_that_it_was_made_from(group):
    run = planned(group)
    assert not is_out_of_date(run)

    group.catalog.products.update(price=99)
    revisions.catalog_changed(group.catalog)

    assert is_out_of_date(run)
    assert snapshots.tables_of(run).catalog.rows[0].price == 10
    assert snapshots.tables_of(runs.again(run, None)).catalog.rows[0].price == 99


def test_runs_share_one_copy_of_an_unchanged_catalog(group):
    for _ in range(3):
        runs.start(group, group.layout, None, QUICK)
    assert CatalogSnapshot.objects.count() == 1


def test_a_new_taste_puts_the_plan_out_of_date_but_the_same_taste_does_not(group):
    liking = {group.shoppers.first().pk: stored_preferences.records([group.catalog.products.first().pk], [0.123])}
    before = planned(group)
    stored_preferences.give(group.catalog, liking)
    after = planned(group)
    stored_preferences.give(group.catalog, liking)

    assert (is_out_of_date(before), is_out_of_date(after)) == (True, False)


def test_planning_again_from_a_plan_obeys_a_new_rule(worker, group):
    run = planned(group)
    first = next(snapshots.plan_rows(run))
    Rule.objects.create(catalog=group.catalog, kind="hide", product=group.catalog.products.get(code=first.product))

    again = runs.again(run, None, from_its_plan=True)
    worker.drain()

    assert again.start == run
    assert first.product not in {row.product for row in snapshots.plan_rows(again)}


def test_an_impossible_request_fails_with_the_conflict(group):
    Rule.objects.create(catalog=group.catalog, kind="only", category="no such category")
    run = planned(group)
    assert (run.status, run.failure) == (Status.FAILED, "no_plan_exists")
    assert "no such category" in run.message


def test_a_crash_is_kept_apart_from_an_impossible_request(group, monkeypatch):
    during_the_solve(monkeypatch, lambda stop: 1 / 0)
    run = planned(group)
    assert (run.status, run.failure) == (Status.FAILED, "crashed")


def test_a_run_cancelled_while_it_waits_is_never_solved(worker, group):
    run = runs.start(group, group.layout, None, QUICK)
    runs.cancel(run, None)
    worker.drain()

    run.refresh_from_db()
    assert (run.status, run.attempts) == (Status.CANCELLED, 0)


@pytest.mark.parametrize(
    ("halt", "status", "plans"), [(runs.cancel, Status.CANCELLED, 0), (runs.stop, Status.FINISHED, 1)]
)
def test_the_solver_hears_of_a_halt_and_only_stopping_keeps_the_plan(worker, group, monkeypatch, halt, status, plans):
    def halt_and_wait(stop):
        halt(Run.objects.get(), None)
        wait_until(stop, "the heartbeat to bring the news", seconds=30)

    during_the_solve(monkeypatch, halt_and_wait)
    run = planned(group)

    assert (run.status, RunPlan.objects.count()) == (status, plans)


def test_a_cancellation_in_the_last_moment_still_wins(group, monkeypatch):
    during_the_solve(monkeypatch, lambda stop: Run.objects.update(halt=Job.Halt.CANCEL))
    assert planned(group).status == Status.CANCELLED
    assert not RunPlan.objects.exists()


def test_a_worker_that_was_given_up_on_stores_nothing(group, monkeypatch):
    during_the_solve(monkeypatch, lambda stop: Run.objects.update(attempts=2))
    assert planned(group).status == Status.RUNNING
    assert not RunPlan.objects.exists()


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({"method": "magic"}, "method"),
        ({"time_limit": limits.LONGEST_RUN_SECONDS + 1}, "time_limit"),
        ({"overrides": {"social_weight": 2}}, "settings.social_weight"),
        ({"overrides": {"max_view": 2}}, "settings"),
    ],
)
def test_bad_options_are_refused_by_name(group, options, field):
    with pytest.raises(Refused) as refusal:
        runs.start(group, group.layout, None, RunOptions(**options))
    assert refusal.value.field == field
    assert not Run.objects.exists()


def test_a_problem_past_the_limits_is_refused_at_once(store):
    crowd = stock(store, shoppers=251, slots=1_000)
    with pytest.raises(Refused, match=r"502,000 views.*limit is 500,000"):
        runs.start(crowd, crowd.layout, None, RunOptions(overrides={"max_views": 2}))


def test_starting_runs_is_throttled_for_each_user(group, owner, editor, settings):
    settings.RUNS_PER_MINUTE = 1
    runs.start(group, group.layout, owner, QUICK)
    runs.start(group, group.layout, editor, QUICK)
    with pytest.raises(Throttled, match="Try again in"):
        runs.start(group, group.layout, owner, QUICK)
