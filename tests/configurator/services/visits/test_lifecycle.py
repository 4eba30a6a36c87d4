import io
import zipfile
from datetime import timedelta

import pytest
from django.utils import timezone

from configurator.models import CatalogSnapshot, Run, Shopper, Store, Visit, VisitEvent, VisitInputs, VisitMention
from configurator.services import erasure, housekeeping, visits
from configurator.services.errors import Refused
from configurator.services.planning import publishing
from configurator.services.setup import groups, products, stores
from tests.plans import stored
from tests.visits import Driven, started


def everything_stored():
    blobs = (zipfile.ZipFile(io.BytesIO(data)) for data in VisitInputs.objects.values_list("data", flat=True))
    rows = [Visit.objects.values("state"), VisitEvent.objects.values(), VisitMention.objects.values()]
    return repr([*map(list, rows), *(blob.read("contents.json") for blob in blobs)])


def test_the_running_profit_follows_the_walk_and_is_kept_at_the_end(live, store):
    assert (live.now.takings.so_far, live.now.takings.total) == pytest.approx((0, 94.5 * 0.025))

    live.report("reached", "ann", "middle")
    live.report("left", "cy", "door")
    assert (live.now.takings.so_far, live.now.takings.total) == pytest.approx((49 * 0.025, 93 * 0.025))

    visits.end(live.visit, None)  # Bo never got to the tent, so Ann saw it alone
    assert live.now.visit.amount_earned == pytest.approx(live.now.takings.so_far) == (2 + 24 + 5) * 0.025
    stores.update(store, None, conversion=0.1)
    assert live.now.visit.amount_earned == pytest.approx((2 + 24 + 5) * 0.05)


def test_those_who_are_not_inside_yet_have_no_shelf(campers):
    live = started(campers, inside=["ann"])
    assert (live.walk("bo"), live.now.shelf("bo").presence) == ("", "expected")
    with pytest.raises(Refused, match="no shopper “zed”"):
        started(campers, inside=["zed"])


def test_what_ran_out_since_the_plan_was_made_is_not_shown(campers):
    publication = publishing.publish(stored(campers), None)
    products.update(campers.catalog.products.get(code="tent"), None, stock=0)

    live = Driven(visits.start(publication, None))

    assert live.now.state.sold_out == ("tent",)
    assert live.walk("ann") == "lamp pan"


def test_only_a_published_plan_starts_a_visit(campers):
    with pytest.raises(Refused, match="no published plan"):
        visits.published(campers)
    replaced = publishing.publish(stored(campers), None)
    publishing.publish(stored(campers), None)
    with pytest.raises(Refused, match="no longer the published one"):
        visits.start(replaced, None)


def test_an_ended_visit_takes_no_new_event_and_only_then_can_be_deleted(live):
    live.report("reached", "ann", "door", id="step")
    with pytest.raises(Refused, match="End it first"):
        visits.delete(live.visit, None)

    ended = visits.end(live.visit, None)

    assert live.report("reached", "ann", "door", id="step").repeated
    with pytest.raises(Refused, match="has ended"):
        live.report("joined", "di")
    visits.delete(ended, None)
    assert not Visit.objects.exists()


def test_the_sweep_ends_a_visit_that_was_abandoned(live, campers):
    other = started(campers)
    Visit.objects.filter(pk=live.visit.pk).update(changed_at=timezone.now() - timedelta(hours=25))
    housekeeping.sweep()
    assert [live.now.visit.is_live, other.now.visit.is_live] == [False, True]


def test_a_visit_outlives_its_group_plan_and_catalog_but_not_its_store(live, campers, store):
    catalog = campers.catalog
    groups.delete(campers, None)
    Run.objects.get().publications.all().delete()  # the history outlasts the group, and would keep the plan
    Run.objects.all().delete()
    catalog.delete()
    CatalogSnapshot.objects.update(created_at=timezone.now() - timedelta(days=1))
    housekeeping.sweep()

    Shopper.objects.create(store=store, code="di")
    live.report("joined", "di")
    assert (live.walk("ann"), len(live.walk("di").split())) == ("lamp tent", 2)

    stores.delete(store)
    assert not Store.objects.exists()


@pytest.mark.parametrize("is_over", [False, True])
def test_erasure_leaves_no_trace_in_a_visit(live, store, is_over):
    zelda = Shopper.objects.create(store=store, code="zelda", name="Zelda Quill")
    live.report("joined", "guest", friends=("zelda", "ann"))
    live.report("joined", "zelda", id="zelda came")
    live.report("reached", "zelda", "door")
    live.report("reached", "ann", "door")
    if is_over:
        visits.end(live.visit, None)
    assert "Zelda Quill" in everything_stored()

    erasure.erase(zelda, None)

    assert live.report("joined", "zelda", id="zelda came").repeated
    assert "zelda" not in everything_stored().lower()
    assert [person.code for person in live.now.people] == ["ann", "bo", "cy", "guest"]
    assert live.walk("ann") == ("lamp" if is_over else "lamp tent")


def test_erasing_a_member_keeps_the_others_in_their_places(live, store):
    live.report("reached", "cy", "door")
    erasure.erase(store.shoppers.get(code="ann"), None)
    assert (live.walk("bo"), live.walk("cy"), live.reached("cy")) == ("mug tent", "lamp map", ["door"])

    for shopper in store.shoppers.all():
        erasure.erase(shopper, None)
    assert not Visit.objects.exists()
