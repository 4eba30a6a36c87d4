import numpy as np
import pytest

import solvers
from configurator.services import erasure, visits
from configurator.services.measuring import observations
from configurator.services.setup import stores
from tests import shops
from tests.visits import Driven, add_rule, seed_the_shuffles


@pytest.fixture
def shuffling(store, monkeypatch):
    """A published group in a store that shuffles half, under every kind of limit that a swap could break."""
    seed_the_shuffles(monkeypatch)
    group = shops.stock(store, shoppers=6, products=60, slots=12)
    for slot in group.layout.slots.all():
        slot.section = f"bay {slot.position // 4}"
        slot.save()
    add_rule(group, "pin", product="p1", slot="a5", shopper="s0")
    add_rule(group, "only", category="a", slot="a9")
    group.store = stores.update(store, None, shuffled_share=0.5, one_category_per_section=True)
    shops.planned(group, publish=True, overrides={"max_subgroup_size": 3})
    return group


def shuffled_share(state):
    assert solvers.violations(state.problem, state.plan) == []
    return 2 * len(state.intact_swaps) / (state.plan[:, :, 0] != solvers.EMPTY).sum()


def test_shuffled_cells_outlast_joiners_and_re_plans_and_are_recorded(worker, store, shuffling):
    live = Driven(visits.start(visits.published(shuffling), None, inside=["s0", "s1", "s2"]))
    assert 0.3 < shuffled_share(live.now.state) <= 0.5

    live.report("reached", "s0", "a1")
    for late in ("s3", "s4", "s5"):
        live.report("joined", late)
    assert 0.3 < shuffled_share(live.now.state) <= 0.5
    seen = live.walk("s0").split()[:3]
    worker.drain()
    assert (live.now.visit.replans, live.walk("s0").split()[:3]) == (1, seen)
    assert 0.25 < (share := shuffled_share(live.now.state)) < 0.6

    for number in range(6):
        live.report("reached", f"s{number}", "a11")
    visits.end(live.visit, None)
    exposures = observations.load(observations.records_of(store)).exposures()
    assert exposures.shuffled.mean() == pytest.approx(share)
    assert np.sum(exposures.planned_social) > np.sum(exposures.social)


def test_a_party_is_shuffled_too_and_an_erased_shopper_leaves_no_swap(worker, store, shuffling):
    live = Driven(visits.start_party(shuffling.store, None, ["s1", "s2", "s3"]))
    worker.drain()
    assert shuffled_share(live.now.state) > 0.3

    erasure.erase(store.shoppers.get(code="s1"), None)
    assert {swap[0] for swap in live.now.state.swaps} == {"s2", "s3"}
