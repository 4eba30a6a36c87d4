"""Moves that give a section another category, which no single trade can do. They spread along friendships too."""

import numpy as np

from solvers.assortment import NONE
from solvers.kernels.assortment_checks import section_category
from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain, Record, chance, pick, place_of
from solvers.search.move_types import COMPANY, FRIENDS_CATEGORY, NEW_CATEGORY, VIEWERS
from solvers.search.proposals import Proposals, candidates_in, draw_candidate
from solvers.search.spreading import FREE, INVITED, PULLED, TRADED, call, dismiss
from solvers.search.tentative_move import ALWAYS, SOME, move_merit, take_back, try_trade

_SWAP_CHANCE = 0.6  # how often a shopper who has the category in another section moves it from there


@subroutine
def change_sections(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, u: int, place: int
) -> None:
    """Bring a category to the section of this place: for u, and then for each friend who is called."""
    here = data.assortment.section_at[place]
    if here == NONE:
        return
    category, there = _opening(data, proposals, chain, move_type, u, place)
    if category == NONE:
        return
    call(chain, u, here, there, PULLED)
    head, changed = 0, 0
    while head < chain.scalars.called and changed < move_type.most:
        v, there = chain.queue[head].shopper, chain.queue[head].there
        head += 1
        called, trades, before = chain.scalars.called, chain.scalars.trades, move_merit(data, chain)
        score, changes, deviations = chain.move.score, chain.move.changes, chain.move.deviations
        is_pulled, chain.calls[v] = chain.calls[v] == PULLED, TRADED
        if (
            there != NONE
            and not (move_type.pulls & VIEWERS)
            and section_category(data, chain, v, there, -1) != category
        ):
            there = NONE
        if there == NONE and chance(chain) < _SWAP_CHANCE:
            there = _section_with(data, chain, v, category, here)
        _call_friends(data, chain, move_type, v, here, there)
        if _bring(data, proposals, chain, v, here, there, category) and (is_pulled or move_merit(data, chain) > before):
            changed += 1
        else:
            take_back(data, chain, trades)
            chain.move.score, chain.move.changes, chain.move.deviations = score, changes, deviations
            dismiss(chain, called)
    dismiss(chain, 0)


@subroutine
def _opening(
    data: ProblemArrays, proposals: Proposals, chain: Chain, move_type: Record, u: int, place: int
) -> tuple[int, int]:
    """The category, and the section to take it from if that is settled."""
    net, assortment = data.network, data.assortment
    here, friends = assortment.section_at[place], net.first_link[u + 1] - net.first_link[u]
    if move_type.start == FRIENDS_CATEGORY and friends > 0:
        return section_category(data, chain, net.friend[net.first_link[u] + pick(chain, friends)], here, -1), NONE
    if move_type.start == NEW_CATEGORY:
        return assortment.category[draw_candidate(data, proposals, chain, u, data.slot_at[place], NONE)], NONE
    there = pick(chain, len(assortment.first_place) - 1)
    return (NONE if there == here else section_category(data, chain, u, there, -1)), there


@subroutine
def _section_with(data: ProblemArrays, chain: Chain, u: int, category: int, other_than: int) -> int:
    sections = len(data.assortment.first_place) - 1
    first = pick(chain, sections)
    for step in range(sections):
        section = (first + step) % sections
        if section != other_than and section_category(data, chain, u, section, -1) == category:
            return section
    return NONE


@subroutine
def _call_friends(data: ProblemArrays, chain: Chain, move_type: Record, u: int, here: int, there: int) -> None:
    net = data.network
    chain.scalars.work += 4 * (net.first_link[u + 1] - net.first_link[u])
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if chain.calls[v] == FREE:
            company, viewer = _share(data, chain, u, v, here), there != NONE and _share(data, chain, u, v, there)
            if move_type.pulls & (COMPANY * company + VIEWERS * viewer):
                call(chain, v, here, there, PULLED)
            elif move_type.invites and (
                company or viewer or chance(chain) * (net.first_link[u + 1] - net.first_link[u]) < 3
            ):
                call(chain, v, here, there, INVITED)


@subroutine
def _share(data: ProblemArrays, chain: Chain, u: int, v: int, section: int) -> bool:
    assortment = data.assortment
    for index in range(assortment.first_place[section], assortment.first_place[section + 1]):
        place = assortment.places[index]
        if chain.slot_of[chain.shelves[u, place], v] == data.slot_at[place] and not data.locked[u, place]:
            return True
    return False


@subroutine
def _bring(
    data: ProblemArrays, proposals: Proposals, chain: Chain, u: int, here: int, there: int, category: int
) -> bool:
    """Swap the two sections, or refill this one. False leaves the shopper half done, for the caller to take back."""
    assortment = data.assortment
    if assortment.continued[u, here] != NONE or (there != NONE and assortment.continued[u, there] != NONE):
        return False
    swaps, left = there != NONE and _can_swap(data, u, here, there), section_category(data, chain, u, here, -1)
    chain.scalars.rebuilding = True
    done = _swap(data, chain, u, here, there) if swaps else _refill(data, proposals, chain, u, here, category)
    chain.scalars.rebuilding = False
    for quota in range(assortment.minimums):
        while done and chain.counts[u, quota] < assortment.least[u, quota]:
            done = _add_member(data, proposals, chain, u, quota)
    if done:
        _join_friends(data, chain, u, here)
        if swaps:
            _join_friends(data, chain, u, there)
        else:
            _even_out(data, proposals, chain, u, here, left)
    return done


@subroutine
def _add_member(data: ProblemArrays, proposals: Proposals, chain: Chain, u: int, quota: int) -> bool:
    """Shows one more candidate of an at-least rule, at the lightest slot that has its category."""
    assortment, first, count = data.assortment, proposals.first[u], proposals.first[u + 1] - proposals.first[u]
    offset = pick(chain, count)
    chain.scalars.work += count
    for step in range(count):
        product, is_member = proposals.products[first + (offset + step) % count], False
        for entry in range(assortment.first_quota[product], assortment.first_quota[product + 1]):
            is_member |= assortment.quotas[entry] == quota
        if is_member and chain.slot_of[product, u] == data.no_slot:
            lightest, weight = data.unseen, np.inf
            for place in range(data.unseen):
                is_alike = assortment.category[chain.shelves[u, place]] == assortment.category[product]
                slot_weight = data.weights[data.slot_at[place]] * (1 + chance(chain))
                if (is_alike or assortment.section_at[place] == NONE) and slot_weight < weight:
                    lightest, weight = place, slot_weight
            before = chain.counts[u, quota]
            if lightest != data.unseen and try_trade(data, chain, u, lightest, data.unseen, product, ALWAYS):
                return chain.counts[u, quota] > before
    return False


@subroutine
def _can_swap(data: ProblemArrays, u: int, here: int, there: int) -> bool:
    """Whether the two are of one size, with nothing locked."""
    first, places = data.assortment.first_place, data.assortment.places
    fits = first[here + 1] - first[here] == first[there + 1] - first[there]
    for rank in range(first[here + 1] - first[here]):
        fits = fits and not (data.locked[u, places[first[here] + rank]] or data.locked[u, places[first[there] + rank]])
    return fits


@subroutine
def _swap(data: ProblemArrays, chain: Chain, u: int, here: int, there: int) -> bool:
    first, places = data.assortment.first_place, data.assortment.places
    for rank in range(first[here + 1] - first[here]):
        one, other = places[first[here] + rank], places[first[there] + rank]
        arrives = chain.shelves[u, other]
        if arrives != chain.shelves[u, one] and not try_trade(data, chain, u, one, other, arrives, ALWAYS):
            return False
    return True


@subroutine
def _refill(data: ProblemArrays, proposals: Proposals, chain: Chain, u: int, section: int, category: int) -> bool:
    """With the shopper's best candidates of the category, one to a slot."""
    assortment = data.assortment
    indices = range(assortment.first_place[section], assortment.first_place[section + 1])
    for index in indices:
        try_trade(data, chain, u, assortment.places[index], data.unseen, data.no_product, ALWAYS)
    low, high = candidates_in(data, proposals, u, category)
    for index in indices:
        place, candidate = assortment.places[index], low
        while place % data.views == 0 and chain.shelves[u, place] == data.no_product and not data.locked[u, place]:
            if candidate == high:
                return False
            product = proposals.products[candidate]
            candidate += 1
            if chain.slot_of[product, u] == data.no_slot:
                try_trade(data, chain, u, place, data.unseen, product, ALWAYS)
    return True


@subroutine
def _join_friends(data: ProblemArrays, chain: Chain, u: int, section: int) -> None:
    """At each place, take what a friend sees there if that gains."""
    net, assortment = data.network, data.assortment
    category = section_category(data, chain, u, section, -1)
    for index in range(assortment.first_place[section], assortment.first_place[section + 1]):
        place, tried = assortment.places[index], data.no_product
        chain.scalars.work += net.first_link[u + 1] - net.first_link[u]
        for link in range(net.first_link[u], net.first_link[u + 1]):
            product = chain.shelves[net.friend[link], place]
            if product != tried and category != NONE and assortment.category[product] == category:
                tried, there = product, place_of(data, chain, u, product)
                if data.slot_at[there] != data.slot_at[place] and try_trade(
                    data, chain, u, place, there, product, SOME
                ):
                    break


@subroutine
def _even_out(data: ProblemArrays, proposals: Proposals, chain: Chain, u: int, here: int, left: int) -> None:
    """After a refill, other sections of the old category may do better with what it held, and this one with theirs."""
    assortment, category = data.assortment, section_category(data, chain, u, here, -1)
    for each in (left, category):
        there = NONE if each == NONE else _section_with(data, chain, u, each, here)
        if there == NONE:
            continue
        low, high = candidates_in(data, proposals, u, each)
        section = here if each == category else there
        for index in range(assortment.first_place[section], assortment.first_place[section + 1]):
            place = assortment.places[index]
            for candidate in range(low, min(high, low + 6)):
                product = proposals.products[candidate]
                source = place_of(data, chain, u, product)
                is_lighter = data.weights[data.slot_at[source]] < data.weights[data.slot_at[place]]
                if is_lighter and try_trade(data, chain, u, place, source, product, SOME):
                    break
