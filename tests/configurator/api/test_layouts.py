from tests.api import faults


def test_a_floor_is_built_extended_and_weighted(api):
    layout = api.post("layouts/", name="Hall", floor={"bays": 3})["id"]
    path, slots = f"layouts/{layout}/", f"slots/?layout={layout}"
    assert api.listed(slots, "weight") == [1, 9, 1]

    api.post(path + "add-aisles/", 200, bays=2)
    assert api.listed(slots, "code") == ["A1", "A2", "A3", "B1", "B2"]
    api.post(path + "apply-preset/", 200, preset="flat")
    assert api.listed(slots, "weight") == [1] * 5
    assert api.post(path + "remove-aisle/", 200, aisle="A")["revision"] == 3
    assert api.listed(slots, "code") == ["B1", "B2"]
    assert api.patch(path, name="Foyer")["name"] == "Foyer"
    api.delete(path)
    assert api.listed("slots/") == []


def test_a_starter_floor_suits_the_catalog(api):
    api.post("tables/upsert/", 200, table="products", rows=[{"product": f"p{n}", "price": 1} for n in range(9)])
    assert api.post("layouts/starter/")["name"] == "Main floor"
    assert len(api.listed("slots/")) == 3


def test_a_slot_is_added_moved_and_removed(api, group):
    slot = api.post("slots/", layout=group.layout_id, code="door", position=0, weight=2)
    assert api.listed("slots/", "code") == ["door", "a0", "a1", "a2"]
    assert api.patch(f"slots/{slot['id']}/", position=99) == slot | {"position": 3}
    assert faults(api.patch(f"slots/{slot['id']}/", 400, weight=-1)) == [("min_value", "weight")]
    api.delete(f"slots/{api.listed('slots/?code=a0')[0]}/")
    assert api.listed("slots/", "position") == [0, 1, 2]
