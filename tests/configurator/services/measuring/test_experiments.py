from collections import Counter

import pytest

from configurator.models.measuring import Assignment
from configurator.services import housekeeping, overview, snapshots, visits
from configurator.services.errors import Refused
from configurator.services.measuring import experiments, forecasts, outcomes
from configurator.services.measuring.experiments import Way
from configurator.services.planning import publishing
from configurator.services.setup import layouts, usage
from tests import shops
from tests.visits import Driven

CONTROL, ALONE = Way("As now"), Way("Alone", "personal")


@pytest.fixture
def groups(worker, store):
    made = [shops.stock(store, f"Group {number}", shoppers=3, seed=number) for number in range(4)]
    for group in made:
        shops.planned(group, publish=True)
    return made


@pytest.fixture
def annex(store, groups):
    return layouts.create(store, None, "Annex", layouts.rows_of(groups[0].layout)[:2])


def running(store, *ways):
    return experiments.start(experiments.create(store, None, "Trial", [CONTROL, *ways]), None)


def visit_of(group, **options):
    group.refresh_from_db()
    return visits.start(visits.published(group), None, **options)


def test_its_groups_and_layouts_are_said_to_be_in_use(store, groups, annex):
    assert usage.in_words(annex) == ""
    running(store, Way("Elsewhere", layout=annex))
    assert all("1 running experiment" in usage.in_words(place) for place in (annex, groups[0]))


def test_groups_are_split_evenly_stay_in_their_arm_and_get_its_plan(worker, store, groups):
    experiment = running(store, ALONE)
    assert visit_of(groups[0]).arm is None
    assert "still being made: 4" in outcomes.of(experiment).notes[0]
    worker.drain()

    arms = {group: visit_of(group).arm.name for group in groups}
    assert Counter(arms.values()) == {"As now": 2, "Alone": 2}
    assert visit_of(groups[0], simulated=True).arm is None
    assert not any(plan.successor for each in overview.standings(store, groups) for plan in each.plans)
    assert not publishing.can_publish_batch(store.batches.get())

    newcomers = shops.stock(store, "Newcomers")
    for group in (newcomers, *groups):
        shops.planned(group, publish=True, seed=7)
    housekeeping.sweep()
    worker.drain()
    for group, name in arms.items():
        visit = visit_of(group)
        assert (visit.arm.name, visit.run.seed, visit.run.method) == (
            name,
            7,
            "personal" if name == "Alone" else "auto",
        )
    assert visit_of(newcomers).arm

    experiments.end(experiment, None)
    assert visit_of(groups[0]).arm is None


def test_a_simple_arm_stays_simple_when_shoppers_come_late(worker, store, groups):
    running(store, ALONE)
    worker.drain()
    assigned = Assignment.objects.filter(arm__name="Alone").first()
    live = Driven(visit_of(assigned.group, inside=[]))
    for shopper in assigned.group.shoppers.all():
        live.report("joined", shopper.code)
    worker.drain()
    assert (live.now.state.plan == snapshots.plan_of(assigned.run)).all()


def test_parties_take_part_in_settings_and_layouts(worker, store, groups, annex):
    running(store, Way("Annex", settings={"max_subgroup_size": 1}, layout=annex))
    started = [visits.start_party(store, None) for _ in range(25)]
    ways = {(v.arm.name, v.layout.name, visits.open_visit(v).state.tables.settings.max_subgroup_size) for v in started}

    assert ways == {("As now", "Main floor", None), ("Annex", "Annex", 1)}
    assert len({visits.start_party(store, None, ["s0", f"s{other}"]).arm for other in range(1, 9)}) == 1
    assert visits.start_party(store, None, layout=annex).arm is None


def test_adopting_plans_every_group_that_way_with_no_gap(worker, store, groups, annex):
    experiment = running(store, Way("Annex", "personal", {"social_weight": 0.1, "max_subgroup_size": 2}, annex))
    worker.drain()
    assert Counter(visit_of(group).layout.name for group in groups) == {"Main floor": 2, "Annex": 2}
    assert {visit_of(group, keeps_layout=True).arm for group in groups} == {None}
    with pytest.raises(Refused, match="No arm is clearly the best"):
        experiments.adopt(experiment, None)

    experiments.adopt(experiment, None, experiment.arms.last())
    housekeeping.sweep()
    assert {visit_of(group).layout.name for group in groups} == {"Main floor"}
    worker.drain()
    housekeeping.sweep()

    store.refresh_from_db()
    runs = [store.runs.with_freshness().get(pk=visit_of(group).run_id) for group in groups]
    assert {(run.layout, run.method, run.settings["social_weight"], run.out_of_date) for run in runs} == {
        (annex, "personal", 0.1, False)
    }
    assert (store.social_weight, groups[0].settings) == (0.1, {"max_subgroup_size": 2})
    with pytest.raises(Refused, match="adopted already"):
        experiments.adopt(experiment, None, experiment.arms.first())


def test_the_forecast_says_when_there_are_too_few_groups(store, groups):
    explained = forecasts.explained(experiments.create(store, None, "Trial", [CONTROL, ALONE]))
    assert (explained.enough_groups, explained.visits > explained.groups) == (False, True)
    assert f"under about {explained.groups:,} groups" in explained.message


def test_what_cannot_be_tried_is_refused(store, groups):
    for ways, reason in [
        ([CONTROL], "2 to 6 arms"),
        ([CONTROL, Way("As now ")], "name of its own"),
        ([CONTROL, Way("Odd", settings={"social_weight": 2})], "from 0 to 1"),
        ([CONTROL, Way("Odd", layout=layouts.create(store, None, "Bare"))], "no slots"),
    ]:
        with pytest.raises(Refused, match=reason):
            experiments.create(store, None, "Trial", ways)
    with pytest.raises(Refused, match="at least as many groups"):
        running(store, *(Way(name, "group") for name in "abcd"))
    experiment = running(store, ALONE)
    for attempt in (lambda: running(store, ALONE), lambda: experiments.delete(experiment, None)):
        with pytest.raises(Refused, match="is running"):
            attempt()
