import pytest

import solvers
from configurator.services import visits
from configurator.services.errors import Refused
from tests import shops
from tests.visits import Driven, add_rule


def test_a_listed_party_has_shelves_under_the_stores_rules_at_once(store, group):
    add_rule(group, "hide", product="p7")
    add_rule(group, "pin", product="p0", slot="a1")
    add_rule(group, "pin", product="p1", slot="a0", shopper="s2")

    party = Driven(visits.start_party(store, None, ["s0", "s2", "stranger"]))

    walks = {code: party.walk(code).split() for code in ("s0", "s2", "stranger")}
    assert all(len(walk) == 3 and walk[1] == "p0" and "p7" not in walk for walk in walks.values())
    assert walks["s2"][0] == "p1"
    assert (party.visit.run, party.visit.group, store.runs.count()) == (None, None, 0)


def test_the_worker_plans_a_party_as_well_as_a_group_first_slot_included(store, worker):
    group = shops.stock(store, shoppers=6, products=30, slots=6)
    party = Driven(visits.start_party(store, None, [f"s{n}" for n in range(6)]))
    worker.drain()

    state = party.now.state
    assert solvers.score(state.problem, state.plan) == pytest.approx(shops.planned(group).score, rel=0.005)


def test_one_with_no_known_friend_in_the_party_is_a_friend_of_all(store, group):
    party = Driven(visits.start_party(store, None, ["s0", "s1", "s2", "stranger"]))

    pairs = {frozenset(row[:2]) for row in party.now.state.tables.friendships}
    assert frozenset(("s0", "s2")) not in pairs
    assert {frozenset(("stranger", code)) for code in ("s0", "s1", "s2")} <= pairs


def test_a_visit_of_nobody_can_be_read_sold_out_joined_and_ended(store, group, signed_in, worker):
    add_rule(group, "pin", product="p0", slot="a1")
    party, unused = (Driven(visits.start_party(store, None)) for _ in range(2))
    assert (party.now.takings.total, party.now.notices, visits.suggestions(party.now)) == (0, [], [])
    assert signed_in.get(f"/stores/{store.pk}/visits/{party.visit.pk}/").status_code == 200

    party.sell_out("p7")
    party.report("joined", "s1")
    worker.drain()

    assert party.walk("s1").split()[1] == "p0"
    assert "p7" not in party.walk("s1")
    assert visits.end(unused.visit, None).earned == 0


def test_a_party_that_cannot_be_seated_is_refused_and_leaves_nothing(store, group):
    group.catalog.products.update(capacity=0)
    with pytest.raises(Refused, match="No shelf can meet"):
        visits.start_party(store, None, ["s0"])
    assert not store.visits.exists()


def test_a_party_has_at_most_a_hundred(store, group):
    with pytest.raises(Refused, match="limit is 100"):
        visits.start_party(store, None, [f"g{n}" for n in range(101)])
