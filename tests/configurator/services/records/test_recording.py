import csv
from datetime import timedelta

import pytest
from django.utils import timezone

from configurator.models import Visit
from configurator.models.measuring import VisitRecord
from configurator.services import erasure, housekeeping, imports, retention, visits
from configurator.services.measuring import observations, results
from configurator.services.planning import publishing
from configurator.services.records import purchases, recording
from configurator.services.setup import stores
from tests.configurator.services.test_erasure import everything_stored
from tests.furnished import undone
from tests.plans import stored, trio
from tests.uploads import imported
from tests.visits import Driven, shopped, started


@pytest.fixture
def campers(store):
    return trio(store)


def orders(store, *lines):
    """Each is its order, shopper, product, quantity and how many days ago."""
    rows = (f"{','.join(map(str, line))},{timezone.localdate() - timedelta(days=ago)}\n" for *line, ago in lines)
    return imported(store, "order,customer,sku,quantity,date\n" + "".join(rows), table="history")


def profits(store):
    """Of each visit, the oldest first. A tent earns 20, a lamp 10 and a mug 4."""
    return [record.profit for record in store.visit_records.with_amounts().order_by("started_at")]


def unimported(campers):
    return [(shopper, line.quantity) for shopper, line in purchases.not_in_orders(campers.catalog)]


def test_a_visit_keeps_what_was_shown_with_whom_and_what_was_opened_and_bought(store, campers):
    live = started(campers)
    for shopper, slot in (("ann", "middle"), ("bo", "middle"), ("cy", "door")):
        live.report("reached", shopper, slot)
    live.report("opened", "ann", product="lamp")
    live.report("bought", "ann", product="tent", quantity=2, id="sale")
    live.report("bought", "ann", product="tent", quantity=2, id="sale")
    live.report("bought", "cy", product="mug")
    visits.end(live.visit, None)

    rows = csv.DictReader(
        b"".join(observations.exposures_csv(observations.records_of(store))).decode("utf-8-sig").split("\n")
    )
    assert [" ".join(list(row.values())[2:5] + list(row.values())[6:]) for row in rows] == [
        "ann door lamp 0 0.4 0 0 0 0",
        "ann middle tent 0 0.8 0.6 0.6 0.6 1",
        "bo door mug 0 1 0 0 0 0",
        "bo middle tent 0 0.6 0.8 0.8 0.8 0",
        "cy door lamp 0 1 0 0 1 0",
    ]
    found = results.of(store)
    assert found.total[2:] == pytest.approx((5, 1, 2, 0.135, 93 * 0.025, 44))
    assert [(line.name, line.seen, line.bought) for line in found.company] == [("With friends", 2, 1), ("Alone", 3, 0)]
    assert [(line.code, line.measured) for line in found.by("slot")] == [("door", 0), ("middle", 40), ("", 4)]
    assert [(line.name, line.measured) for line in found.by("category")] == [("Camp", 40), ("Kitchen", 4)]
    assert [view["seen_with"] for view in results.views_in(live.visit.record)] == [
        ["cy"],
        ["bo"],
        [],
        ["ann"],
        ["ann"],
        [],
    ]
    assert VisitRecord.objects.by_run() == {live.visit.run_id: (1, 44)}


def test_a_checkout_and_a_return_after_the_end_count(store, campers):
    live = shopped(campers)
    live.report("bought", "bo", product="tent", quantity=3)
    live.report("bought", "bo", product="tent", quantity=-1)
    assert profits(store) == [40]


def test_an_order_counts_once_for_the_latest_visit_within_the_window(store, campers):
    for days_ago in (30, 12, 10):
        shopped(campers, days_ago=days_ago)
    lines = [
        (1, "ann", "tent", 1, 3),
        (2, "bo", "tent", 1, 2),  # a day too late
        (3, "bo", "mug", 1, 31),  # before any visit
        (4, "cy", "tent", 1, 9),  # which Cy never saw
        (5, "cy", "lamp", 2, 30),
    ]
    assert "No orders have been imported" in results.of(store).notes[0]

    orders(store, *lines)
    orders(store, *lines, (6, "ann", "pan", 1, 0))
    assert (profits(store), results.of(store).notes) == ([20, 0, 20], [])

    stores.update(store, None, purchase_window=8)
    housekeeping.sweep()
    assert profits(store) == [20, 0, 40]


def test_an_order_from_earlier_on_the_day_an_undated_one_and_a_rating_do_not_count(store, campers):
    shopped(campers)
    before, after = (timezone.now() + timedelta(minutes=minutes) for minutes in (-5, 5))
    text = f"ann,tent,,{before.isoformat()}\nann,lamp,,\nbo,tent,5,{after.isoformat()}\nbo,mug,,{after.isoformat()}\n"
    imported(store, f"customer,sku,rating,date\n{text}", table="history")
    assert profits(store) == [4]


def test_a_purchase_that_comes_both_ways_counts_once_in_results_and_in_history(store, campers):
    shopped(campers, ("bought", "ann", "tent"), ("bought", "bo", "mug", 2), days_ago=3)
    shopped(campers, days_ago=2)
    ann, bo = (store.shoppers.get(code=code).pk for code in ("ann", "bo"))
    assert unimported(campers) == [(ann, 1), (bo, 2)]

    job = orders(store, (1, "ann", "tent", 1, 1), (1, "ann", "lamp", 1, 1))
    assert (profits(store), unimported(campers)) == ([28, 10], [(bo, 2)])

    imports.undo(job, None)
    assert (profits(store), unimported(campers)) == ([28, 0], [(ann, 1), (bo, 2)])


def test_orders_and_visits_add_up_to_what_was_kept_whichever_way_a_return_came(store, campers):
    shopped(campers, ("bought", "ann", "tent", 3), ("bought", "bo", "mug", -1), days_ago=3)
    orders(store, ("C1", "ann", "tent", -1, 1), (2, "bo", "mug", 2, 2))

    assert profits(store) == [2 * 20 + 4]
    assert [quantity for _, quantity in unimported(campers)] == [3, -1]


def test_a_return_is_taken_back_from_its_own_sale(store, campers):
    shopped(campers, ("bought", "bo", "mug"), ("bought", "cy", "lamp", 2), ("bought", "cy", "lamp", -1), days_ago=20)
    orders(
        store, (1, "ann", "tent", 2, 19), (2, "ann", "lamp", 1, 40), (3, "ann", "lamp", 1, 19), (4, "cy", "lamp", 2, 19)
    )
    assert profits(store) == [40 + 10 + 4 + 10]

    job = orders(
        store,
        ("C1", "ann", "tent", -1, 0),
        (2, "ann", "lamp", -1, 0),
        (5, "bo", "mug", -1, 0),
        (4, "cy", "lamp", -1, 0),
    )
    assert profits(store) == [20 + 10 + 0 + 10]

    imports.undo(job, None)
    assert profits(store) == [64]


def test_an_order_that_came_during_the_visit_counts_and_moves_on_if_its_record_is_deleted(store, campers):
    shopped(campers, days_ago=1)
    live = started(campers)
    live.report("reached", "ann", "middle")
    orders(store, (1, "ann", "tent", 1, 0))
    visits.end(live.visit, None)
    assert profits(store) == [0, 20]

    recording.delete(live.visit.record, None)
    assert profits(store) == [20]


def test_what_is_bought_while_orders_are_being_matched_is_not_lost(store, campers, monkeypatch):
    ended, live, prepared_match = shopped(campers, days_ago=2), started(campers), purchases.prepared_match
    live.report("reached", "bo", "middle")

    def shop_meanwhile(*arguments):
        write = prepared_match(*arguments)
        ended.report("bought", "ann", product="lamp")
        recording.record(*ending)
        return write

    with undone(), monkeypatch.context() as patch:
        ending = []
        patch.setattr(recording, "record", lambda *arguments: ending.extend(arguments))
        visits.end(live.visit, None)
    monkeypatch.setattr(purchases, "prepared_match", shop_meanwhile)
    orders(store, (1, "ann", "tent", 1, 0), (2, "bo", "tent", 1, 0))
    assert profits(store) == [20 + 10, 20]


def test_a_walk_in_party_is_recorded_and_a_guest_is_found_by_their_code(store, campers):
    for party in (["bo", "newcomer"], ["cy", "bo"]):
        live = Driven(visits.start_party(store, None, party))
        live.report("reached", party[1], "middle")
        seen = live.walk(party[1]).split()[0]
        visits.end(live.visit, None)
        job = orders(store, (party[1], party[1], seen, 1, 0))

    assert results.of(store).total.bought == 2
    assert len(set(store.visit_records.values_list("group_code"))) == 1
    imports.undo(job, None)
    assert results.of(store).total.bought == 1


def test_simulated_visits_never_mix_with_real_ones(store, campers):
    live = Driven(visits.start(publishing.publish(stored(campers), None), None, simulated=True))
    live.report("reached", "ann", "middle")
    live.report("bought", "ann", product="lamp")
    visits.end(live.visit, None)
    orders(store, (1, "ann", "tent", 1, 0))

    assert (results.of(store).visits, results.of(store, simulated=True).total.measured) == (0, 10)
    assert (unimported(campers), VisitRecord.objects.by_run()) == ([], {})


def test_a_visit_in_which_nobody_got_anywhere_leaves_no_record(store, campers):
    visits.end(started(campers).visit, None)
    visits.end(visits.start_party(store, None), None)
    assert profits(store) == []


def test_results_outlive_their_visits_and_products_but_not_an_erasure(store, campers):
    shopped(campers, ("bought", "ann", "tent"), ("bought", "bo", "mug"))
    Visit.objects.update(ended_at=timezone.now() - timedelta(days=9))
    retention.clear_old(stores.update(store, None, keep_days=5))
    campers.catalog.products.filter(code="tent").delete()
    assert not Visit.objects.exists()
    assert results.of(store).by("product")[0][1::6] == ("A deleted product", 20)

    erasure.erase(store.shoppers.get(code="ann"), None)
    assert (profits(store), results.of(store).total.seen) == ([4], 4)
    assert "'ann'" not in everything_stored()
