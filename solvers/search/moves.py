"""Proposing a move: one shopper trades, friends follow, and those who lose by it back out."""

import numpy as np

from solvers.kernels.numba_support import inline_subroutine, macro, subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain, Record, pick, place_of
from solvers.search.move_repair import drop_lonely_views, make_room, rejoin
from solvers.search.move_types import CLEAR, COMPANY, FANS, JOIN, RESTORE, SWAP, TAKE, VIEWERS
from solvers.search.proposals import Proposals, draw_candidate
from solvers.search.tentative_move import ALWAYS, SOME, begin, move_merit, try_trade, withdraw

_WHATEVER = -1  # in place of a product: whatever each shopper has at the other place
_FREE, _INVITED, _PULLED, _TRADED = range(4)


@macro
def propose(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, u: int, here: int, least: float
) -> bool:
    """Put a move on record in the chain, with what it would change, and say if its merit is above `least`.

    The shelves end as they began.
    """
    begin(chain)
    product, there = _opening(data, proposals, chain, move_type, u, here)
    chain.scalars.overfill = len(chain.shelves) if move_type.ejects else 0
    if move_type.most == 1:
        _bring(data, chain, u, here, there, product, ALWAYS if move_type.ejects else least)
    else:
        _call(chain, u, here, there, _PULLED)
        _spread(data, proposals, chain, move_type, product)
    chain.scalars.overfill = 0
    if chain.scalars.trades == 0:
        return False
    if move_type.backs_out:
        _back_out(data, chain)
    if move_type.rejoins and move_merit(data, chain) > least - data.hopeless_loss:
        rejoin(data, chain)
    legal = not move_type.ejects or make_room(data, proposals, chain)
    if legal and data.views > 1 and move_merit(data, chain) > least:
        drop_lonely_views(data, chain)
    withdraw(data, chain)
    return legal and move_merit(data, chain) > least


@inline_subroutine
def _opening(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, u: int, here: int
) -> tuple[int, int]:
    """The product to bring here, or else the place to swap with."""
    slot, net = data.slot_at[here], data.network
    friends = net.first_link[u + 1] - net.first_link[u]
    if move_type.start == TAKE:
        return draw_candidate(data, proposals, chain, u, slot), data.unseen
    if move_type.start == CLEAR:
        return data.no_product, data.unseen
    if move_type.start == RESTORE:
        return data.earlier_shelves[u, here], data.unseen
    if move_type.start == SWAP or friends == 0:
        return _WHATEVER, _like_place(data, chain, slot)
    v = net.friend[net.first_link[u] + pick(chain, friends)]
    if move_type.start == JOIN:
        return chain.shelves[v, slot * data.views + pick(chain, data.views)], data.unseen
    other = chain.slot_of[chain.shelves[u, here], v]
    return _WHATEVER, here if other == data.no_slot or other == slot else other * data.views + pick(chain, data.views)


@subroutine
def _like_place(data: ProblemArrays, chain: Chain, slot: int) -> int:
    """Of a few places at random, the nearest in weight to the slot: a swap between unlike slots seldom pays."""
    nearest, distance = 0, np.inf
    for _ in range(3):
        place = pick(chain, data.unseen)
        other = data.slot_at[place]
        if other != slot and abs(data.weights[other] - data.weights[slot]) < distance:
            nearest, distance = place, abs(data.weights[other] - data.weights[slot])
    return nearest


@macro
def _bring(data: ProblemArrays, chain: Chain, u: int, here: int, there: int, product: int, least: float) -> bool:
    """Try to bring the product here, from wherever the shopper has it."""
    if product == _WHATEVER:
        product = chain.shelves[u, there]
    else:
        there = place_of(data, chain, u, product)
    return data.slot_at[there] != data.slot_at[here] and try_trade(data, chain, u, here, there, product, least)


@macro
def _spread(data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, product: int) -> None:
    """Let each shopper who is called trade, and call their friends in turn."""
    least_fraction = 1 + pick(chain, 255)
    head = 0
    while head < chain.scalars.called and chain.scalars.trades < move_type.most:
        call = chain.queue[head]
        head += 1
        least = ALWAYS if chain.calls[call.shopper] == _PULLED else SOME
        traded = _bring(data, chain, call.shopper, call.here, call.there, product, least)
        chain.calls[call.shopper] = _TRADED if traded else _FREE
        if traded:
            _call_friends(data, proposals, chain, move_type, product == _WHATEVER, least_fraction)
    for index in range(chain.scalars.called):
        chain.calls[chain.queue[index].shopper] = _FREE
    chain.scalars.called = 0


@subroutine
def _call_friends(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, swapping: bool, least_fraction: int
) -> None:
    """Call on the friends of the shopper who made the last trade."""
    trade, net = chain.trades[chain.scalars.trades - 1], data.network
    u, s, t = trade.shopper, data.slot_at[trade.here], data.slot_at[trade.there]
    chain.scalars.work += net.first_link[u + 1] - net.first_link[u]
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if chain.calls[v] >= _PULLED:
            continue
        company = chain.slot_of[trade.leaves, v] == s
        viewer = chain.slot_of[trade.arrives, v] == t and t != data.no_slot
        fan = proposals.fraction[trade.arrives, v] >= least_fraction
        pulled = move_type.pulls & (COMPANY * company + VIEWERS * viewer + FANS * fan)
        if pulled or (move_type.invites and (company or viewer or not swapping)):
            here, there = trade.here, trade.there
            if data.views > 1:
                here = place_of(data, chain, v, trade.leaves) if company else _spare_place(data, chain, v, here)
                there = place_of(data, chain, v, trade.arrives) if viewer else there
            _call(chain, v, here, there, _PULLED if pulled else _INVITED)


@inline_subroutine
def _call(chain: Chain, shopper: int, here: int, there: int, urgency: int) -> None:
    if chain.calls[shopper] == _FREE:
        if chain.scalars.called == len(chain.queue):
            return
        call = chain.queue[chain.scalars.called]
        call.shopper, call.here, call.there = shopper, here, there
        chain.scalars.called += 1
    chain.calls[shopper] = urgency


@subroutine
def _spare_place(data: ProblemArrays, chain: Chain, shopper: int, place: int) -> int:
    """An empty view at the same slot, or else any."""
    first = data.slot_at[place] * data.views
    for other in range(first, first + data.views):
        if chain.shelves[shopper, other] == data.no_product:
            return other
    return first + pick(chain, data.views)


@macro
def _back_out(data: ProblemArrays, chain: Chain) -> None:
    """Reverse each trade that the move is better without, the last one first."""
    for index in range(chain.scalars.trades - 1, 0, -1):
        trade = chain.trades[index]
        try_trade(data, chain, trade.shopper, trade.here, trade.there, trade.leaves, SOME)
