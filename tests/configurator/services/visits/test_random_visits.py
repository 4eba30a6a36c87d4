"""Random events over random mixes of options. The checks use only what a client can read, and none of the solvers."""

import os
from collections import Counter
from itertools import pairwise, product
from random import Random

import numpy as np
import pytest
from scipy.sparse import csr_array

from configurator.services import visits
from configurator.services.data import problems
from configurator.services.errors import Refused
from configurator.services.planning import publishing
from configurator.services.visits import replanning
from configurator.tables.catalog import CatalogTable
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, GroupSocialRow, ProductRow, RuleRow, ShopperRow, SlotRow
from solvers import Settings
from tests import shops

SEEDS = range(int(os.environ.get("STOREPLANNER_RANDOM_VISITS", 20)))
MEMBERS, GUESTS, SLOTS = ["u0", "u1", "u2", "u3", "u4"], ["g0", "g1", "g2"], ["a0", "a1", "a2", "a3", "a4"]


def random_tables(chance):
    def sometimes(value, otherwise=None, share=0.4):
        return value if chance.random() < share else otherwise

    products = tuple(
        ProductRow(
            f"p{n}",
            category="ab"[n % 2],
            price=chance.randint(3, 20),
            cost=4,
            family=f"f{n // 3}" if n < 6 else "",
            stock=sometimes(0, share=0.05),
            capacity=sometimes(chance.randint(1, 3), share=0.15),
        )
        for n in range(chance.choice([8, 11, 20]))
    )
    rules = [
        RuleRow("pin", "p0", slot="a3"),
        RuleRow("pin", "p3", shopper="u0", slot="a2"),
        RuleRow("hide", "p1"),
        RuleRow("hide", "p2", shopper="u1"),
        RuleRow("hide", category="a", shopper="u2", slot="a4"),
        RuleRow("only", category="b", slot="a4"),
        RuleRow("only", category="a", shopper="u3", slot="a1"),
        RuleRow("at-least", category="a", count=2),
        RuleRow("at-most", category="b", count=3),
    ]
    ties = [(u, v) for u, v in product(MEMBERS, repeat=2) if u != v and chance.random() < 0.4]
    return ProblemTables(
        catalog=CatalogTable(products),
        slots=tuple(SlotRow(slot, chance.choice([1, 1, 3, 9]), section="bay" * (slot < "a3")) for slot in SLOTS),
        shoppers=tuple(map(ShopperRow, MEMBERS)),
        preferences=csr_array(np.array([[round(chance.random() ** 2, 2) for _ in products] for _ in MEMBERS])),
        friendships=tuple(FriendshipRow(u, v, 0.7) for u, v in ties),
        group_social=sometimes(tuple(GroupSocialRow(u, (v,), "p4", 1.5) for u, v in ties[:3]), ()),
        rules=tuple(rule for rule in rules if chance.random() < 0.3),
        settings=Settings(
            teleport_discount=sometimes(0.5, 0),
            crowd_factors=sometimes((1, 0.8, 0.5), (1,)),
            max_views=sometimes(2, 1),
            max_subgroup_size=sometimes(chance.randint(1, 4)),
            max_subgroup_changes=sometimes(chance.randint(0, 3)),
            one_category_per_section=sometimes(True, False),
            max_per_family=sometimes(1),
        ),
    )


def random_event(chance, number, walks):
    shopper = chance.choice(MEMBERS + GUESTS)
    match chance.choices(["reached", "joined", "left", "sold_out"], [9, 5, 2, 2])[0]:
        case "reached":
            onward = [slot for slot, (_, reached) in walks.get(shopper, {}).items() if not reached][:1]
            return visits.Event(str(number), "reached", shopper, chance.choice(onward * 20 + SLOTS))
        case "joined":
            friends = tuple(chance.sample(MEMBERS + GUESTS, chance.randint(0, 2) * (shopper in GUESTS)))
            return visits.Event(str(number), "joined", shopper, chance.choice(["", "", *SLOTS[:3]]), friends=friends)
        case "left":
            return visits.Event(str(number), "left", shopper)
    shown = [views[0] for walk in walks.values() for views, _ in walk.values()]
    return visits.Event(str(number), "sold_out", product=chance.choice(shown or ["p0"]))


def walks_in(opened):
    """For each shopper and slot: the products, and whether it has been reached."""
    return {
        person.code: {
            stop.slot.slot: ([item.code for item in stop.products], stop.reached)
            for stop in opened.shelf(person.code).stops
        }
        for person in opened.people
    }


def check_shelves(tables, opened, walks, sold_out, pairs):
    """The constraints bind what lies ahead, where what was seen still counts. A rule yields only with a notice."""
    catalog, settings = {row.product: row for row in tables.catalog.rows}, tables.settings
    yielded = {(n.rule, n.slot, person and person.code) for n in opened.notices for person in n.shoppers or [None]}
    for shopper, walk in walks.items():
        ahead = [slot for slot, (_, reached) in walk.items() if not reached]
        if opened.shelf(shopper).presence == "inside":
            assert list(walk)[-1:] == SLOTS[-1:]
            assert ahead == SLOTS[len(SLOTS) - len(ahead) :]
        else:
            assert ahead == []
        assert set(Counter(code for views, _ in walk.values() for code in views).values()) <= {1}
        check_assortment(tables, catalog, walk, ahead, {rule for rule, *_ in yielded})
        for slot in ahead:
            views = walk[slot][0]
            rules = [rule for rule in tables.rules if rule.shopper in ("", shopper) and rule.slot in ("", slot)]
            pins = {rule.product for rule in rules if rule.rule == "pin" and ("pin", slot, shopper) not in yielded}
            only = {rule.category for rule in rules if rule.rule == "only" and ("only", slot, None) not in yielded}
            hidden = {rule.product or rule.category for rule in rules if rule.rule == "hide"}
            assert 1 <= len(views) <= settings.max_views
            assert pins <= {views[0]}
            for code in views:
                row, audience = catalog[code], [other for other in walks if code in seen(walks, other, slot)]
                assert code not in sold_out
                assert row.stock != 0
                assert not {code, row.category} & hidden
                assert not only or row.category in only
                assert len(audience) <= min(row.capacity or 99, settings.max_subgroup_size or 99)
                assert code == views[0] or any({shopper, other} in pairs for other in audience)


def check_assortment(tables, catalog, walk, ahead, yielded):
    shown, settings = [catalog[code] for views, _ in walk.values() for code in views], tables.settings
    if settings.max_per_family and "max_per_family" not in yielded:
        families = Counter(row.family for row in shown if row.family)
        assert all(families[catalog[code].family] <= 1 for slot in ahead for code in walk[slot][0])
    if settings.one_category_per_section and "one_category_per_section" not in yielded:
        in_the_bay = (code for slot in ahead if slot < "a3" for code in walk[slot][0] if (slot, code) != ("a2", "p3"))
        assert len({catalog[code].category for code in in_the_bay}) <= 1
    if ahead and "at-least" not in yielded and any(rule.rule == "at-least" for rule in tables.rules):
        assert sum(row.category == "a" for row in shown) >= 2


def check_changes(tables, opened, walks, pairs):
    """Changes that lie behind both friends have spent their part of the cap."""
    raised = [waiver.limit for waiver in opened.state.waivers if waiver.limit is not None]
    cap = max(raised, default=tables.settings.max_subgroup_changes)
    assert bool(raised) == any(notice.rule == "max_subgroup_changes" for notice in opened.notices)
    made = []
    for (u, v), (slot, following) in product(pairs, pairwise(SLOTS)):
        part = seen(walks, u, slot) & seen(walks, v, slot) and not seen(walks, u, following) & seen(walks, v, following)
        if part and following in walks[u] and following in walks[v]:
            made.append(walks[u][following][1] and walks[v][following][1])
    assert cap is None or made.count(False) <= max(cap - made.count(True), 0)


def check_history(before, after):
    for shopper, walk in before.items():
        assert all(after[shopper].get(slot) == stop for slot, stop in walk.items() if stop[1])


def seen(walks, shopper, slot):
    return set(walks[shopper][slot][0]) if slot in walks[shopper] else set()


def published_at_random(store, chance):
    while True:
        tables = random_tables(chance)
        try:
            run = shops.planned(problems.load(store, tables, "Random", None), method="avg")
        except Refused:
            continue
        if run.status == "finished":
            return tables, publishing.publish(run, None)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_plan_on_the_way_is_feasible_and_no_reached_slot_changes(store, seed, caplog):
    chance = Random(seed)
    tables, publication = published_at_random(store, chance)
    visit = visits.start(publication, None, inside=chance.sample(MEMBERS, chance.randint(3, 5)))
    walks, versions, sold_out, sent = {}, {}, set(), []

    def check():
        opened = visits.open_visit(visit)
        now, pairs = walks_in(opened), {frozenset(row[:2]) for row in opened.state.tables.friendships}
        check_shelves(tables, opened, now, sold_out, pairs)
        check_changes(tables, opened, now, pairs)
        check_history(walks, now)
        for each in opened.whereabouts:
            code = each.shopper.code
            assert each.version > versions.get(code, 0) or now[code] == walks[code]
            versions[code] = each.version
        walks.update(now)

    check()
    for number in range(30):
        event = random_event(chance, number, walks)
        if sent and chance.random() < 0.1:
            assert visits.report(visit, chance.choice(sent))[0].repeated
        try:
            visits.report(visit, event)
            sent.append(event)
            sold_out.add(event.product)
        except Refused as refusal:
            assert (event.kind, str(refusal)[:16]) == ("joined", "There is no room")  # noqa: PT017
        check()
        if chance.random() < 0.3:
            replanning.perform(visit.pk)
            check()
    assert "could not be re-planned" not in caplog.text
