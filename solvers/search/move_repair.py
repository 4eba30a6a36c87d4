"""The last trades of a move. They mend what the first ones left: poor views, overfull subgroups, lonely group views."""

from solvers.kernels.assortment_checks import section_category
from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain, chance, pick, place_of
from solvers.search.proposals import Proposals, draw_candidate
from solvers.search.tentative_move import ALWAYS, SOME, try_trade

_OWN_CHOICE = 0.3  # how often the one who leaves takes a candidate of their own, and not the newcomer's old place


@subroutine
def rejoin(data: ProblemArrays, chain: Chain) -> None:
    """Whoever moved a product away from a slot takes up what a friend sees there, if that beats what they swapped in.

    Without this a subgroup could seldom change slots: the products that it pushes aside arrive without company.
    """
    net = data.network
    for index in range(chain.scalars.trades):
        u, place = chain.trades[index].shopper, chain.trades[index].there
        if place != data.unseen:
            chain.scalars.work += net.first_link[u + 1] - net.first_link[u]
            for link in range(net.first_link[u], net.first_link[u + 1]):
                product = chain.shelves[net.friend[link], place]
                if product != data.no_product and chain.slot_of[product, u] == data.no_slot:
                    try_trade(data, chain, u, place, data.unseen, product, SOME)


@subroutine
def make_room(data: ProblemArrays, proposals: Proposals, chain: Chain) -> bool:
    """For each shopper too many in a subgroup, another leaves it. False if a subgroup stays overfull."""
    for index in range(chain.scalars.trades):
        trade = chain.trades[index]
        s, t = data.slot_at[trade.here], data.slot_at[trade.there]
        if _overfull(data, chain, trade.arrives, s):
            v = _other_viewer(chain, trade.arrives, s, trade.shopper)
            product = trade.leaves if t == data.no_slot else chain.shelves[v, trade.there]
            if chance(chain) < _OWN_CHOICE:
                category = section_category(data, chain, v, data.assortment.section_at[trade.here], -1)
                product = draw_candidate(data, proposals, chain, v, s, category)
            here, there = place_of(data, chain, v, trade.arrives), place_of(data, chain, v, product)
            try_trade(data, chain, v, here, there, product, ALWAYS)
    for index in range(chain.scalars.trades):
        trade = chain.trades[index]
        s, t = data.slot_at[trade.here], data.slot_at[trade.there]
        if _overfull(data, chain, trade.arrives, s) or _overfull(data, chain, trade.leaves, t):
            return False
    return True


@subroutine
def _overfull(data: ProblemArrays, chain: Chain, product: int, slot: int) -> bool:
    return product != data.no_product and slot != data.no_slot and chain.sizes[product, slot] > data.size_caps[product]


@subroutine
def _other_viewer(chain: Chain, product: int, slot: int, u: int) -> int:
    """One of those who see the product at the slot, at random; u if there is no other."""
    passed = pick(chain, chain.sizes[product, slot] - 1)
    chain.scalars.work += len(chain.shelves) // 8
    for v in range(len(chain.shelves)):
        if chain.slot_of[product, v] == slot and v != u:
            if passed == 0:
                return v
            passed -= 1
    return u


@subroutine
def drop_lonely_views(data: ProblemArrays, chain: Chain) -> bool:
    """Clear the group views that the move has left without a friend. False if an at-least rule needs one of them."""
    for index in range(chain.scalars.trades):
        trade = chain.trades[index]
        for place, gone in ((trade.here, trade.leaves), (trade.there, trade.arrives)):
            while place != data.unseen:
                u, lonely = _lonely_view_around(data, chain, trade.shopper, data.slot_at[place], gone)
                if lonely < 0:
                    break
                if not try_trade(data, chain, u, lonely, data.unseen, data.no_product, ALWAYS):
                    return False
    return True


@subroutine
def _lonely_view_around(data: ProblemArrays, chain: Chain, u: int, slot: int, gone: int) -> tuple[int, int]:
    """A shopper and a place to clear: u's own, or that of a friend who shared the product that is gone."""
    net = data.network
    chain.scalars.work += 10 + net.first_link[u + 1] - net.first_link[u]
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if chain.slot_of[gone, v] == slot:
            place = _lonely_group_view(data, chain, v, slot)
            if place >= 0:
                return v, place
    return u, _lonely_group_view(data, chain, u, slot)


@subroutine
def _lonely_group_view(data: ProblemArrays, chain: Chain, u: int, slot: int) -> int:
    """A place that must be cleared, or -1. One product may be unshared, as the primary view, unless that is pinned."""
    first, net = slot * data.views, data.network
    primary, primary_worth = -1, 0.0
    for place in range(first, first + data.views):
        c = chain.shelves[u, place]
        if c == data.no_product or data.locked[u, place] or _is_shared(data, chain, u, c, slot):
            continue
        if data.locked[u, first]:
            return place
        worth = data.values[c] * net.preferences[c, u]
        if primary >= 0:
            return place if worth < primary_worth else primary
        primary, primary_worth = place, worth
    return -1


@subroutine
def _is_shared(data: ProblemArrays, chain: Chain, u: int, product: int, slot: int) -> bool:
    net = data.network
    link = net.first_link[u]
    while link < net.first_link[u + 1] and chain.slot_of[product, net.friend[link]] != slot:
        link += 1
    return link < net.first_link[u + 1]
