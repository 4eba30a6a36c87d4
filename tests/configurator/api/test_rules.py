from tests.api import faults


def test_a_rule_is_added_changed_and_removed(api, group):
    rule = api.post("rules/", kind="hide", category="a")
    assert api.patch(f"rules/{rule['id']}/", group=group.pk) == rule | {"group": group.pk}
    assert api.listed(f"rules/?kind=hide&group={group.pk}") == [rule["id"]]
    assert faults(api.post("rules/", 400, kind="pin", product=api.listed("products/")[0])) == [("invalid", "slot")]
    api.delete(f"rules/{rule['id']}/")
    assert api.listed("rules/") == []


def test_two_pins_on_one_slot_are_named_before_and_by_the_run(api, group, worker):
    slot, (first, second, *_) = api.listed("slots/")[0], api.listed("products/")
    for product in (first, second):
        api.post("rules/", kind="pin", product=product, slot=slot)
    (conflict,) = api.get("rules/conflicts/")["conflicts"]
    assert conflict["group"] == group.pk
    assert all(name in conflict["messages"][0] for name in ("Product 0", "Product 1", "a0"))
    run = api.post("runs/", 202, group=group.pk, method="personal")["id"]
    worker.drain()
    failed = api.get(f"runs/{run}/")
    assert (failed["status"], failed["failure"], "a0" in failed["message"]) == ("failed", "no_plan_exists", True)

    api.post("rules/", kind="pin", product=first, slot=slot, replace_pin=True)

    assert api.get("rules/conflicts/") == {"conflicts": [], "groups_reached": 1, "groups_covered": 1}
