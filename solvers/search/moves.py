"""Proposing a move: one shopper trades, friends follow, and those who lose by it back out."""

import numpy as np

from solvers.search.landscape import Landscape
from solvers.search.mending import drop_lonely_views, make_room, settle
from solvers.search.offers import Offers, draw_candidate
from solvers.search.state import Chain, Record, pick, place_of
from solvers.search.steps import inline_step, passage, step
from solvers.search.tactics import CLEAR, COMPANY, FANS, JOIN, RESTORE, SWAP, TAKE, VIEWERS
from solvers.search.trial import ALWAYS, SOME, begin, move_merit, try_trade, withdraw

_WHATEVER = -1  # in place of a product: whatever each shopper has at the other place
_FREE, _INVITED, _PULLED, _TRADED = range(4)


@passage
def propose(land: Landscape, offers: Offers, chain: Chain, tactic: Record, u: int, here: int, least: float) -> bool:
    """Put a move on record in the chain, with what it would change, and say if its merit is above `least`.

    The shelves end as they began.
    """
    begin(chain)
    product, there = _opening(land, offers, chain, tactic, u, here)
    chain.dials.leeway = len(chain.shelves) if tactic.shoves else 0
    if tactic.most == 1:
        _bring(land, chain, u, here, there, product, ALWAYS if tactic.shoves else least)
    else:
        _call(chain, u, here, there, _PULLED)
        _spread(land, offers, chain, tactic, product)
    chain.dials.leeway = 0
    if chain.dials.trades == 0:
        return False
    if tactic.backs_out:
        _back_out(land, chain)
    if tactic.settles and move_merit(land, chain) > least - land.hopeless_loss:
        settle(land, chain)
    legal = not tactic.shoves or make_room(land, offers, chain)
    if legal and land.views > 1 and move_merit(land, chain) > least:
        drop_lonely_views(land, chain)
    withdraw(land, chain)
    return legal and move_merit(land, chain) > least


@inline_step
def _opening(land: Landscape, offers: Offers, chain: Chain, tactic: Record, u: int, here: int) -> tuple[int, int]:
    """The product to bring here, or else the place to swap with."""
    slot, net = land.slot_at[here], land.network
    friends = net.first_link[u + 1] - net.first_link[u]
    if tactic.start == TAKE:
        return draw_candidate(land, offers, chain, u, slot), land.bench
    if tactic.start == CLEAR:
        return land.nothing, land.bench
    if tactic.start == RESTORE:
        return land.earlier_shelves[u, here], land.bench
    if tactic.start == SWAP or friends == 0:
        return _WHATEVER, _like_place(land, chain, slot)
    v = net.friend[net.first_link[u] + pick(chain, friends)]
    if tactic.start == JOIN:
        return chain.shelves[v, slot * land.views + pick(chain, land.views)], land.bench
    other = chain.slot_of[chain.shelves[u, here], v]
    return _WHATEVER, here if other == land.nowhere or other == slot else other * land.views + pick(chain, land.views)


@step
def _like_place(land: Landscape, chain: Chain, slot: int) -> int:
    """Of a few places at random, the nearest in weight to the slot: a swap between unlike slots seldom pays."""
    nearest, distance = 0, np.inf
    for _ in range(3):
        place = pick(chain, land.bench)
        other = land.slot_at[place]
        if other != slot and abs(land.weights[other] - land.weights[slot]) < distance:
            nearest, distance = place, abs(land.weights[other] - land.weights[slot])
    return nearest


@passage
def _bring(land: Landscape, chain: Chain, u: int, here: int, there: int, product: int, least: float) -> bool:
    """Try to bring the product here, from wherever the shopper has it."""
    if product == _WHATEVER:
        product = chain.shelves[u, there]
    else:
        there = place_of(land, chain, u, product)
    return land.slot_at[there] != land.slot_at[here] and try_trade(land, chain, u, here, there, product, least)


@passage
def _spread(land: Landscape, offers: Offers, chain: Chain, tactic: Record, product: int) -> None:
    """Let each shopper who is called trade, and call their friends in turn."""
    least_fraction = 1 + pick(chain, 255)
    head = 0
    while head < chain.dials.called and chain.dials.trades < tactic.most:
        call = chain.queue[head]
        head += 1
        least = ALWAYS if chain.calls[call.shopper] == _PULLED else SOME
        traded = _bring(land, chain, call.shopper, call.here, call.there, product, least)
        chain.calls[call.shopper] = _TRADED if traded else _FREE
        if traded:
            _call_friends(land, offers, chain, tactic, product == _WHATEVER, least_fraction)
    for index in range(chain.dials.called):
        chain.calls[chain.queue[index].shopper] = _FREE
    chain.dials.called = 0


@step
def _call_friends(
    land: Landscape, offers: Offers, chain: Chain, tactic: Record, swapping: bool, least_fraction: int
) -> None:
    """Call on the friends of the shopper who made the last trade."""
    trade, net = chain.trades[chain.dials.trades - 1], land.network
    u, s, t = trade.shopper, land.slot_at[trade.here], land.slot_at[trade.there]
    chain.dials.work += net.first_link[u + 1] - net.first_link[u]
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if chain.calls[v] >= _PULLED:
            continue
        company = chain.slot_of[trade.leaves, v] == s
        viewer = chain.slot_of[trade.arrives, v] == t and t != land.nowhere
        fan = offers.fraction[trade.arrives, v] >= least_fraction
        pulled = tactic.pulls & (COMPANY * company + VIEWERS * viewer + FANS * fan)
        if pulled or (tactic.invites and (company or viewer or not swapping)):
            here, there = trade.here, trade.there
            if land.views > 1:
                here = place_of(land, chain, v, trade.leaves) if company else _spare_place(land, chain, v, here)
                there = place_of(land, chain, v, trade.arrives) if viewer else there
            _call(chain, v, here, there, _PULLED if pulled else _INVITED)


@inline_step
def _call(chain: Chain, shopper: int, here: int, there: int, urgency: int) -> None:
    if chain.calls[shopper] == _FREE:
        if chain.dials.called == len(chain.queue):
            return
        call = chain.queue[chain.dials.called]
        call.shopper, call.here, call.there = shopper, here, there
        chain.dials.called += 1
    chain.calls[shopper] = urgency


@step
def _spare_place(land: Landscape, chain: Chain, shopper: int, place: int) -> int:
    """An empty view at the same slot, or else any."""
    first = land.slot_at[place] * land.views
    for other in range(first, first + land.views):
        if chain.shelves[shopper, other] == land.nothing:
            return other
    return first + pick(chain, land.views)


@passage
def _back_out(land: Landscape, chain: Chain) -> None:
    """Reverse each trade that the move is better without, the last one first."""
    for index in range(chain.dials.trades - 1, 0, -1):
        trade = chain.trades[index]
        try_trade(land, chain, trade.shopper, trade.here, trade.there, trade.leaves, SOME)
