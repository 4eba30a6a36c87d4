"""The last trades of a move. They mend what the first ones left: poor views, overfull subgroups, lonely group views."""

from solvers.search.landscape import Landscape
from solvers.search.offers import Offers, draw_candidate
from solvers.search.state import Chain, chance, pick, place_of
from solvers.search.steps import passage, step
from solvers.search.trial import ALWAYS, SOME, try_trade

_OWN_CHOICE = 0.3  # how often the one who leaves takes a candidate of their own, and not the newcomer's old place


@step
def settle(land: Landscape, chain: Chain) -> None:
    """Whoever moved a product away from a slot takes up what a friend sees there, if that beats what they swapped in.

    Without this a subgroup could seldom change slots: the products that it pushes aside arrive without company.
    """
    net = land.network
    for index in range(chain.dials.trades):
        u, place = chain.trades[index].shopper, chain.trades[index].there
        if place != land.bench:
            chain.dials.work += net.first_link[u + 1] - net.first_link[u]
            for link in range(net.first_link[u], net.first_link[u + 1]):
                product = chain.shelves[net.friend[link], place]
                if product != land.nothing and chain.slot_of[product, u] == land.nowhere:
                    try_trade(land, chain, u, place, land.bench, product, SOME)


@passage
def make_room(land: Landscape, offers: Offers, chain: Chain) -> bool:
    """For each shopper too many in a subgroup, another leaves it. False if a subgroup stays overfull."""
    for index in range(chain.dials.trades):
        trade = chain.trades[index]
        s, t = land.slot_at[trade.here], land.slot_at[trade.there]
        if _overfull(land, chain, trade.arrives, s):
            v = _other_viewer(chain, trade.arrives, s, trade.shopper)
            product = trade.leaves if t == land.nowhere else chain.shelves[v, trade.there]
            if chance(chain) < _OWN_CHOICE:
                product = draw_candidate(land, offers, chain, v, s)
            here, there = place_of(land, chain, v, trade.arrives), place_of(land, chain, v, product)
            try_trade(land, chain, v, here, there, product, ALWAYS)
    for index in range(chain.dials.trades):
        trade = chain.trades[index]
        s, t = land.slot_at[trade.here], land.slot_at[trade.there]
        if _overfull(land, chain, trade.arrives, s) or _overfull(land, chain, trade.leaves, t):
            return False
    return True


@step
def _overfull(land: Landscape, chain: Chain, product: int, slot: int) -> bool:
    return product != land.nothing and slot != land.nowhere and chain.sizes[product, slot] > land.size_caps[product]


@step
def _other_viewer(chain: Chain, product: int, slot: int, u: int) -> int:
    """One of those who see the product at the slot, at random; u if there is no other."""
    passed = pick(chain, chain.sizes[product, slot] - 1)
    chain.dials.work += len(chain.shelves) // 8
    for v in range(len(chain.shelves)):
        if chain.slot_of[product, v] == slot and v != u:
            if passed == 0:
                return v
            passed -= 1
    return u


@passage
def drop_lonely_views(land: Landscape, chain: Chain) -> None:
    """Clear the group views that the move has left without a friend."""
    for index in range(chain.dials.trades):
        trade = chain.trades[index]
        for place, gone in ((trade.here, trade.leaves), (trade.there, trade.arrives)):
            while place != land.bench:
                u, lonely = _lonely_view_around(land, chain, trade.shopper, land.slot_at[place], gone)
                if lonely < 0 or not try_trade(land, chain, u, lonely, land.bench, land.nothing, ALWAYS):
                    break


@step
def _lonely_view_around(land: Landscape, chain: Chain, u: int, slot: int, gone: int) -> tuple[int, int]:
    """A shopper and a place to clear: u's own, or that of a friend who shared the product that is gone."""
    net = land.network
    chain.dials.work += 10 + net.first_link[u + 1] - net.first_link[u]
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if chain.slot_of[gone, v] == slot:
            place = _lonely_group_view(land, chain, v, slot)
            if place >= 0:
                return v, place
    return u, _lonely_group_view(land, chain, u, slot)


@step
def _lonely_group_view(land: Landscape, chain: Chain, u: int, slot: int) -> int:
    """A place that must be cleared, or -1. One product may be unshared, as the primary view, unless that is pinned."""
    first, net = slot * land.views, land.network
    primary, primary_worth = -1, 0.0
    for place in range(first, first + land.views):
        c = chain.shelves[u, place]
        if c == land.nothing or land.locked[u, place] or _is_shared(land, chain, u, c, slot):
            continue
        if land.locked[u, first]:
            return place
        worth = land.values[c] * net.tastes[c, u]
        if primary >= 0:
            return place if worth < primary_worth else primary
        primary, primary_worth = place, worth
    return -1


@step
def _is_shared(land: Landscape, chain: Chain, u: int, product: int, slot: int) -> bool:
    net = land.network
    link = net.first_link[u]
    while link < net.first_link[u + 1] and chain.slot_of[product, net.friend[link]] != slot:
        link += 1
    return link < net.first_link[u + 1]
