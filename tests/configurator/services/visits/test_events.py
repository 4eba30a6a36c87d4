from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from itertools import permutations
from threading import Barrier

import pytest
from django.db import connection

import solvers
from configurator.models import Friendship, Shopper
from configurator.services import visits
from configurator.services.errors import Refused
from configurator.services.setup import stored_preferences
from tests import shops
from tests.visits import add_rule, started


def at(second):
    return datetime(2030, 1, 1, 12, 0, second, tzinfo=UTC)


def at_the_same_moment(*jobs):
    gate = Barrier(len(jobs))

    def run(job):
        gate.wait()
        try:
            return job()
        finally:
            connection.close()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(run, jobs))


def test_a_step_changes_the_version_of_that_shelf_alone(live):
    live.report("reached", "ann", "door")

    assert (live.walk("ann"), live.reached("ann")) == ("lamp tent", ["door"])
    assert [each.version for each in live.now.whereabouts] == [2, 1, 1]
    assert not live.now.visit.is_replanning


def test_a_sell_out_changes_only_what_lies_ahead(live):
    live.report("reached", "ann", "door")
    live.sell_out("lamp")

    assert (live.walk("ann"), live.walk("bo")) == ("lamp tent", "mug tent")
    assert "lamp" not in live.walk("cy")
    assert len(live.walk("cy").split()) == 2
    assert live.report("sold_out", product="lamp").outcome == "ignored"


def test_a_leaver_keeps_what_they_saw_and_comes_back_to_the_rest(live):
    live.report("left", "ann", "door")
    assert (live.walk("ann"), live.now.visit.inside) == ("lamp", 2)

    live.report("joined", "ann")
    assert (live.walk("ann"), live.reached("ann")) == ("lamp tent", ["door"])


def test_a_group_view_goes_with_the_friend_who_shared_it(campers):
    live = started(campers, {"ann": "lamp+mug tent", "bo": "mug tent", "cy": "lamp map"}, max_views=2)
    live.report("left", "bo")
    assert live.walk("ann") == "lamp tent"


def test_a_guest_has_a_shelf_at_once_and_nothing_before_their_entry(live):
    live.report("joined", "di", "middle", name="Di", friends=("ann",))

    assert [(stop.slot.slot, stop.products[0].code) for stop in live.now.shelf("di").stops] == [("middle", "tent")]
    assert live.now.person("di").name == "Di"
    assert not Shopper.objects.filter(code="di").exists()


def test_a_friend_who_is_named_before_they_come_becomes_one_when_they_do(live):
    live.report("joined", "di", friends=("ed",))
    live.report("joined", "ed")
    assert {("di", "ed"), ("ed", "di")} <= {row[:2] for row in live.now.state.tables.friendships}


def test_a_known_shopper_brings_their_tastes_friends_and_rules(live, campers, store):
    di = Shopper.objects.create(store=store, code="di", name="Di")
    pan = campers.catalog.products.get(code="pan")
    stored_preferences.give(campers.catalog, {di.pk: stored_preferences.records([pan.pk], [1.0])})
    Friendship.objects.create(shopper=di, friend=store.shoppers.get(code="ann"), strength=0.4)
    add_rule(campers, "hide", product="tent", shopper="di")

    live.report("joined", "di")

    assert live.walk("di") == "lamp pan"  # the lamp for Ann's company


def test_a_joiner_who_cannot_be_seated_is_refused_and_leaves_no_trace(campers):
    live = started(campers, {"ann": "lamp tent", "bo": "mug lamp", "cy": "tent mug"}, max_subgroup_size=1)
    live.sell_out("map", "pan")

    with pytest.raises(Refused, match="no room for di"):
        live.report("joined", "di", id="again")

    assert len(live.now.people) == live.visit.mentions.count() == 3
    live.report("left", "cy")
    assert live.report("joined", "di", id="again").outcome == "applied"


def test_an_event_that_comes_twice_counts_once(live):
    live.report("left", "ann", id="exit")
    live.report("joined", "ann")
    version = live.now.visit.version

    receipt = live.report("left", "ann", id="exit")

    assert (receipt.outcome, receipt.repeated) == ("applied", True)
    assert (live.now.shelf("ann").presence, live.now.visit.version) == ("inside", version)
    with pytest.raises(Refused, match="different event"):
        live.report("left", "bo", id="exit")


def test_a_late_step_does_not_take_a_shopper_back(live):
    live.report("reached", "ann", "middle")
    assert live.report("reached", "ann", "door").outcome == "ignored"
    assert live.reached("ann") == ["door", "middle"]


def test_a_step_that_arrives_after_the_exit_keeps_what_was_seen_there(live):
    seen = live.now.shelf("ann").stops[0].products
    live.report("left", "ann")
    live.report("sold_out", product=seen[0].code)

    assert live.report("reached", "ann", "door").outcome == "applied"
    shelf = live.now.shelf("ann")
    assert (shelf.presence, [stop.products for stop in shelf.stops]) == ("left", [seen])


def test_an_exit_that_names_the_last_slot_is_final(live):
    live.report("left", "ann", "door")
    assert live.report("reached", "ann", "middle").outcome == "ignored"
    assert live.reached("ann") == ["door"]


@pytest.mark.parametrize(
    ("story", "presence", "reached"),
    [
        ([("joined", ""), ("reached", "door"), ("left", "door")], "left", ["door"]),
        ([("joined", ""), ("reached", "door"), ("reached", "middle"), ("left", "")], "left", ["door", "middle"]),
        ([("joined", ""), ("left", ""), ("joined", ""), ("reached", "door")], "inside", ["door"]),
    ],
    ids=["one stay", "no last slot", "two stays"],
)
def test_timed_events_end_alike_in_whatever_order_they_arrive(live, story, presence, reached):
    for number, order in enumerate(permutations(enumerate(story))):
        guest = f"guest {number}"
        for second, (kind, slot) in order:
            live.report(kind, guest, slot, at=at(second))
        assert (live.now.shelf(guest).presence, live.reached(guest)) == (presence, reached), order


@pytest.mark.parametrize(
    ("event", "field", "words"),
    [
        ({"kind": "reached", "shopper": "ann"}, "slot", "needs a slot"),
        ({"kind": "reached", "shopper": "ann", "slot": "roof"}, "slot", "no slot “roof”"),
        ({"kind": "sold_out", "product": "yacht"}, "product", "no product “yacht”"),
        ({"kind": "left", "shopper": "ann", "product": "mug"}, "product", "takes no product"),
    ],
)
def test_a_bad_event_is_refused_by_its_field(live, event, field, words):
    with pytest.raises(Refused, match=words) as refusal:
        live.report(**event)
    assert (refusal.value.field, live.visit.events.count()) == (field, 0)


def test_events_from_several_clients_at_the_same_moment_each_count_once(worker, store):
    live = started(shops.stock(store), None)
    events = [visits.Event(f"step {n}", "reached", f"s{n}", "a1") for n in range(3)]
    events += [visits.Event("in", "joined", "guest"), visits.Event("out", "left", "s3")]
    events += [visits.Event("gone", "sold_out", product=live.walk("s0").split()[-1])]

    receipts = at_the_same_moment(*(lambda event=event: visits.report(live.visit, event)[0] for event in events * 2))

    assert sorted(each.id for each in receipts if not each.repeated) == sorted(event.id for event in events)
    now = live.now
    assert [each.slot or each.presence for each in now.whereabouts] == ["a1", "a1", "a1", "left", "inside"]
    assert now.visit.version == 1 + len(events)
    assert solvers.violations(now.state.problem, now.state.plan) == []
    assert len(worker.messages) == 1


def test_clients_who_take_teleports_at_the_same_moment_never_get_the_same_one(worker, store):
    live = started(shops.stock(store, slots=5), None)
    for shopper, slot in [("s0", "a0"), ("s1", "a4")]:
        live.report("reached", shopper, slot)
    best = visits.suggestions(live.now)[0]

    handed = [each for some in at_the_same_moment(*[lambda: visits.hand_out(live.visit)] * 4) for each in some]

    assert best in handed
    assert sorted(each.slot for each in handed) == ["a0", "a4"]  # one for the product that each is looking at
    assert visits.suggestions(live.now) == []


def test_opening_and_buying_move_nobody_and_wait_for_their_shopper(live):
    assert live.report("opened", "ann", product="tent").outcome == "applied"
    assert live.report("bought", "di", product="mug", quantity=2).outcome == "waiting"
    live.report("joined", "di")

    assert live.reached("ann") == []
    assert [entry.text for entry in visits.event_log(live.now, 5)] == ["di joined", "di bought Mug"]


def test_only_a_purchase_can_be_reported_once_the_visit_has_ended(live):
    visits.end(live.visit, None)

    assert live.report("bought", "ann", product="tent").outcome == "applied"
    assert live.report("bought", "stranger", product="tent").outcome == "ignored"
    with pytest.raises(Refused, match="has ended"):
        live.report("opened", "ann", product="tent")


def test_a_quantity_belongs_to_a_purchase_and_to_its_id(live):
    live.report("bought", "ann", id="one", product="tent", quantity=2)
    for kind, fields, reason in [
        ("bought", {"id": "one", "quantity": 3}, "different event"),
        ("bought", {"quantity": 0}, "1 or more"),
        ("opened", {"quantity": 1}, "An opened event takes no quantity"),
    ]:
        with pytest.raises(Refused, match=reason):
            live.report(kind, "ann", product="tent", **fields)
