"""Proposing a move: one shopper trades, friends follow, and those who lose by it back out."""

import numpy as np

from solvers.assortment import NONE
from solvers.kernels.assortment_checks import section_category
from solvers.kernels.numba_support import inline_subroutine, subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain, Record, pick, place_of
from solvers.search.move_repair import drop_lonely_views, make_room, rejoin
from solvers.search.move_types import CLEAR, COMPANY, ELSEWHERE, FANS, JOIN, NEW_CATEGORY, RESTORE, SWAP, TAKE, VIEWERS
from solvers.search.proposals import Proposals, draw_candidate
from solvers.search.section_moves import change_sections
from solvers.search.spreading import FREE, INVITED, PULLED, TRADED, call, dismiss
from solvers.search.tentative_move import ALWAYS, SOME, begin, move_merit, try_trade, withdraw

_WHATEVER = -1  # in place of a product: whatever each shopper has at the other place


@subroutine
def propose(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, u: int, here: int, least: float
) -> bool:
    """Put a move on record in the chain, with what it would change, and say if its merit is above `least`.

    The shelves end as they began.
    """
    begin(chain)
    chain.scalars.overfill = len(chain.shelves) if move_type.ejects else 0
    if move_type.start >= NEW_CATEGORY:
        change_sections(data, proposals, chain, move_type, u, here)
    else:
        product, there = _opening(data, proposals, chain, move_type, u, here)
        if move_type.most == 1:
            _bring(data, chain, u, here, there, product, ALWAYS if move_type.ejects else least)
        else:
            call(chain, u, here, there, PULLED)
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
        legal = drop_lonely_views(data, chain)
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
        category = section_category(data, chain, u, data.assortment.section_at[here], here)
        return draw_candidate(data, proposals, chain, u, slot, category), data.unseen
    if move_type.start == CLEAR:
        return data.no_product, data.unseen
    if move_type.start == RESTORE:
        return data.earlier_shelves[u, here], data.unseen
    if move_type.start == SWAP or friends == 0:
        return _WHATEVER, _like_place(data, chain, u, here)
    v = net.friend[net.first_link[u] + pick(chain, friends)]
    if move_type.start == JOIN:
        return chain.shelves[v, slot * data.views + pick(chain, data.views)], data.unseen
    other = chain.slot_of[chain.shelves[u, here], v]
    return _WHATEVER, here if other == data.no_slot or other == slot else other * data.views + pick(chain, data.views)


@subroutine
def _like_place(data: ProblemArrays, chain: Chain, u: int, here: int) -> int:
    """Of a few places at random, the nearest in weight: a swap between unlike slots seldom pays.

    In a section, the place must hold the same category.
    """
    assortment, slot = data.assortment, data.slot_at[here]
    category = NONE if assortment.section_at[here] == NONE else assortment.category[chain.shelves[u, here]]
    nearest, distance = here, np.inf
    for _ in range(3 if category == NONE else 16):
        place = pick(chain, data.unseen)
        other = data.slot_at[place]
        is_alike = category == NONE or assortment.category[chain.shelves[u, place]] == category
        if is_alike and other != slot and abs(data.weights[other] - data.weights[slot]) < distance:
            nearest, distance = place, abs(data.weights[other] - data.weights[slot])
    return nearest


@subroutine
def _bring(data: ProblemArrays, chain: Chain, u: int, here: int, there: int, product: int, least: float) -> bool:
    """Try to bring the product here, from wherever the shopper has it."""
    if product == _WHATEVER:
        product = chain.shelves[u, there]
    else:
        there = place_of(data, chain, u, product)
    return data.slot_at[there] != data.slot_at[here] and try_trade(data, chain, u, here, there, product, least)


@subroutine
def _spread(data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, product: int) -> None:
    """Let each shopper who is called trade, and call their friends in turn."""
    least_fraction = 1 + pick(chain, 255)
    head = 0
    while head < chain.scalars.called and chain.scalars.trades < move_type.most:
        entry = chain.queue[head]
        head += 1
        least = ALWAYS if chain.calls[entry.shopper] == PULLED else SOME
        traded = _bring(data, chain, entry.shopper, entry.here, entry.there, product, least)
        chain.calls[entry.shopper] = TRADED if traded else FREE
        if traded:
            _call_friends(data, proposals, chain, move_type, product == _WHATEVER, least_fraction)
    dismiss(chain, 0)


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
        if chain.calls[v] >= PULLED:
            continue
        company = chain.slot_of[trade.leaves, v] == s
        viewer = chain.slot_of[trade.arrives, v] == t and t != data.no_slot
        fan = proposals.fraction[trade.arrives, v] >= least_fraction
        if move_type.pulls & ELSEWHERE:
            if chain.slot_of[trade.leaves, v] != data.no_slot:
                call(
                    chain,
                    v,
                    place_of(data, chain, v, trade.leaves),
                    data.unseen,
                    INVITED if move_type.invites else PULLED,
                )
            continue
        pulled = move_type.pulls & (COMPANY * company + VIEWERS * viewer + FANS * fan)
        if pulled or (move_type.invites and (company or viewer or not swapping)):
            here, there = trade.here, trade.there
            if data.views > 1:
                here = place_of(data, chain, v, trade.leaves) if company else _spare_place(data, chain, v, here)
                there = place_of(data, chain, v, trade.arrives) if viewer else there
            call(chain, v, here, there, PULLED if pulled else INVITED)


@subroutine
def _spare_place(data: ProblemArrays, chain: Chain, shopper: int, place: int) -> int:
    """An empty view at the same slot, or else any."""
    first = data.slot_at[place] * data.views
    for other in range(first, first + data.views):
        if chain.shelves[shopper, other] == data.no_product:
            return other
    return first + pick(chain, data.views)


@subroutine
def _back_out(data: ProblemArrays, chain: Chain) -> None:
    """Reverse each trade that the move is better without, the last one first."""
    for index in range(chain.scalars.trades - 1, 0, -1):
        trade = chain.trades[index]
        try_trade(data, chain, trade.shopper, trade.here, trade.there, trade.leaves, SOME)
