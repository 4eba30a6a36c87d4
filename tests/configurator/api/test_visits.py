import pytest

from configurator.services.planning import publishing
from tests import shops
from tests.api import Api, faults
from tests.plans import stored, trio
from tests.visits import add_rule, started


@pytest.fixture
def campers(store):
    group = trio(store)
    add_rule(group, "pin", product="map", slot="middle", shopper="cy")
    publishing.publish(stored(group), None)
    return group


@pytest.fixture
def path(api, campers):
    return f"visits/{api.post('visits/', group=campers.pk)['id']}/"


def walk(shelf):
    return [(stop["slot"]["code"], stop["products"][0]["code"], stop["reached"]) for stop in shelf["stops"]]


def test_a_visit_from_start_to_deletion(api, path):
    receipt = api.post(f"{path}events/", 200, id="1", kind="reached", shopper="ann", slot="door")
    api.post(f"{path}events/", 200, id="2", kind="joined", shopper="di/1", slot="middle", friends=["ann"])
    api.post(f"{path}events/", 200, id="3", kind="sold_out", product="map")

    assert receipt == {"id": "1", "outcome": "applied", "repeated": False}
    assert walk(api.get(f"{path}shelf/?shopper=ann")) == [("door", "lamp", True), ("middle", "tent", False)]
    assert walk(api.get(f"{path}shelf/?shopper=di/1")) == [("middle", "tent", False)]
    state = api.get(f"{path}state/")
    assert [(each["slot"], each["version"]) for each in state["shoppers"]] == [
        ("door", 2), (None, 1), (None, 4), (None, 3),
    ]  # fmt: skip
    assert (state["sold_out"], state["takings"]["so_far"]) == (["map"], pytest.approx(2 * 0.025))
    assert [(each["rule"], each["reason"], each["product"]) for each in state["notices"]] == [
        ("pin", "sold_out", "map")
    ]
    assert [len(each["shoppers"]) for each in api.get(f"{path}subgroups/?slot=door")["results"]] == [2, 1]
    assert len(api.listed("visits/?live=true")) == 1

    api.delete(path, 409)
    assert api.post(f"{path}end/", 200)["live"] is False
    assert api.listed("visits/?live=true") == []
    api.post(f"{path}events/", 409, id="4", kind="left", shopper="bo")
    api.delete(path)
    api.get(path, 404)


def test_a_shelf_is_sent_only_when_it_has_changed(api, path):
    held = {"If-None-Match": api.ask("get", f"{path}shelf/?shopper=ann", 200)["ETag"]}

    api.post(f"{path}events/", 200, id="1", kind="reached", shopper="bo", slot="door")
    api.ask("get", f"{path}shelf/?shopper=ann", 304, **held)

    api.post(f"{path}events/", 200, id="2", kind="sold_out", product="tent")
    assert api.ask("get", f"{path}shelf/?shopper=ann", 200, **held)["ETag"] == '"3"'


def test_a_start_that_is_sent_again_makes_one_visit(api, campers):
    body, key = {"group": campers.pk, "inside": ["ann"]}, {"Idempotency-Key": "k"}
    first, again = (api.ask("post", "visits/", 201, body, **key).json() for _ in range(2))
    assert (first["inside"], api.listed("visits/")) == (1, [again["id"]])


@pytest.mark.parametrize(
    ("event", "fault"),
    [
        ({"kind": "left", "shopper": "ann"}, ("required", "id")),
        ({"id": "1", "kind": "flew"}, ("invalid_choice", "kind")),
        ({"id": "1", "kind": "reached", "shopper": "ann", "slot": "roof"}, ("invalid", "slot")),
        ({"id": "1", "kind": "left", "shopper": "ann", "at": "noon"}, ("invalid", "at")),
        ({"id": "1", "kind": "joined", "shopper": "x" * 999}, ("max_length", "shopper")),
    ],
)
def test_a_bad_event_names_its_field(api, path, event, fault):
    assert faults(api.post(f"{path}events/", 400, **event)) == [fault]


def test_what_a_visit_does_not_have_is_not_found(api, path):
    assert "Report that they joined" in api.get(f"{path}shelf/?shopper=zed", 404)["errors"][0]["message"]
    api.get(f"{path}subgroups/?slot=roof", 404)


def test_a_group_needs_a_published_plan_in_this_store(api, group, other_store):
    assert "no published plan" in api.post("visits/", 409, group=group.pk)["errors"][0]["message"]
    assert faults(api.post("visits/simulate/", 400, group=shops.stock(other_store).pk))[0][1] == "group"


def test_teleports_can_be_looked_at_often_and_taken_once(api, store, viewer):
    live = started(shops.stock(store, slots=5), None)
    live.report("reached", "s0", "a0")
    live.report("reached", "s1", "a4")
    path = f"visits/{live.visit.pk}/"

    (best,) = Api(viewer, store).get(f"{path}teleports/")["teleports"]
    Api(viewer, store).post(f"{path}take-teleports/", 403)

    assert api.post(f"{path}take-teleports/", 200, shopper="s2")["teleports"] == []
    assert api.post(f"{path}take-teleports/", 200, shopper=best["shopper"]["code"])["teleports"] == [best]
    assert best not in api.get(f"{path}teleports/")["teleports"]


def test_a_simulation_is_marked_as_one(api, campers):
    assert api.listed("visits/?simulated=true") == []
    assert [api.post("visits/simulate/", group=campers.pk)["id"]] == api.listed("visits/?simulated=true")
