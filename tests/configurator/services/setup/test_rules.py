import pytest

from configurator.models import GroupMember, Rule, ShoppingGroup
from configurator.services import rule_checks, snapshots
from configurator.services.errors import Refused
from configurator.services.setup import groups, layouts, rules
from configurator.tables.rows import SlotRow
from solvers.rules import RULE_KINDS
from tests import shops
from tests.edits import watching


@pytest.fixture
def parts(group):
    return {
        "product": group.catalog.products.first(),
        "category": "a",
        "slot": group.layout.slots.first(),
        "shopper": group.shoppers.first(),
        "group": group,
    }


@pytest.fixture
def add(owner, group, parts):
    return lambda kind, *names, **fields: rules.create(
        group.catalog, owner, kind=kind, **{name: parts[name] for name in names} | fields
    )


@pytest.mark.parametrize(
    ("names", "groups_outdated", "layouts_outdated"),
    [
        ([], ["Regulars", "Others"], ["Main floor", "Pop-up"]),
        (["slot"], ["Regulars", "Others"], ["Main floor"]),
        (["group"], ["Regulars"], ["Main floor", "Pop-up"]),
        (["shopper"], ["Regulars"], ["Main floor", "Pop-up"]),
    ],
)
def test_a_rule_outdates_the_plans_it_reaches(store, owner, add, names, groups_outdated, layouts_outdated):
    shops.stock(store, "Others")
    layouts.create(store, owner, "Pop-up", [SlotRow("table")])
    with watching(store) as adding:
        rule = add("hide", "product", *names)
    with watching(store) as removing:
        rules.delete(rule, owner)
    assert (
        adding.stale == removing.stale == {(group, layout) for group in groups_outdated for layout in layouts_outdated}
    )
    assert len(adding.log) == len(removing.log) == 1


def test_moving_a_rule_outdates_both_groups(store, owner, add):
    others, rule = shops.stock(store, "Others"), add("hide", "product", "group")
    with watching(store) as seen:
        rules.update(rule, owner, group=others)
    assert {group for group, _ in seen.stale} == {"Regulars", "Others"}


@pytest.mark.parametrize(
    ("kind", "names", "field"),
    [
        ("pin", ["product"], "slot"), ("pin", ["slot"], "product"), ("hide", [], "product"), ("only", [], "category"),
        ("only", ["product", "category"], "product"), ("ban", ["product"], "kind"),
    ],
)  # fmt: skip
def test_an_incomplete_rule_is_refused_by_its_field(add, kind, names, field):
    with pytest.raises(Refused) as refusal:
        add(kind, *names)
    assert refusal.value.field == field


def test_a_rule_names_only_what_is_in_its_store(other_store, add):
    rival = shops.stock(other_store)
    foreign = {"product": rival.catalog.products.first(), "slot": rival.layout.slots.first(), "group": rival}
    for name, value in (foreign | {"shopper": rival.shoppers.first(), "category": "misspelt"}).items():
        with pytest.raises(Refused) as refusal:
            add("hide", "product", **{name: value})
        assert refusal.value.field == name


def test_the_same_rule_is_not_doubled_and_a_pin_can_displace_another(group, add):
    assert add("pin", "product", "slot") == add("pin", "product", "slot")
    newer = add("pin", "slot", product=group.catalog.products.last(), replace_pin=True)
    assert list(group.catalog.rules.all()) == [newer]


def test_a_conflict_is_found_at_once_and_goes_with_its_rule(store, owner, group, add):
    add("pin", "product", "slot")
    assert rule_checks.check(store).conflicts == []
    hide = add("hide", "product", "shopper")
    (conflict,) = rule_checks.check(store, hide).conflicts
    assert conflict.group == group
    assert "pin Product 0" in conflict.messages[0]
    rules.delete(hide, owner)
    assert rule_checks.check(store).conflicts == []


def test_a_slots_rule_is_checked_in_a_layout_that_is_not_the_usual_one(store, owner, add):
    pop_up = layouts.create(store, owner, "Pop-up", [SlotRow("table")])
    add("hide", "product")
    add("pin", "product", slot=pop_up.slots.get())
    assert [conflict.layout for conflict in rule_checks.check(store).conflicts] == [pop_up]


def test_a_thousand_groups_alike_cost_one_check_of_the_largest(store, owner, group, parts, add, monkeypatch):
    settings = {"max_subgroup_size": 2}
    groups.update(group, owner, settings=settings)
    small = ShoppingGroup.objects.bulk_create(
        ShoppingGroup(store=store, name=str(n), catalog=group.catalog, settings=settings) for n in range(999)
    )
    GroupMember.objects.bulk_create(GroupMember(group=each, shopper=parts["shopper"]) for each in small)
    captured, capture = [], snapshots.capture
    monkeypatch.setattr(snapshots, "capture", lambda *place: captured.append(place[:2]) or capture(*place))
    verdict = rule_checks.check(store, add("pin", "product", "slot"))
    assert captured == [(group, group.layout)]
    assert (verdict.groups_reached, verdict.groups_covered, verdict.conflicts[0].groups_alike) == (1000, 1000, 999)


def test_groups_left_unchecked_are_counted(store, owner, group, add, monkeypatch):
    groups.update(shops.stock(store, "Others"), owner, settings={"max_views": 2})
    monkeypatch.setattr(rule_checks, "MOST_CHECKS", 1)
    verdict = rule_checks.check(store)
    assert (verdict.groups_covered, verdict.groups_reached) == (1, 2)


def test_every_kind_of_rule_can_be_stored():
    assert Rule.Kind.values == list(RULE_KINDS)
