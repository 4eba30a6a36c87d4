"""What it would add to the score if one shopper saw one product at another slot. Nothing here changes a plan.

In the formulas u is the shopper, v a friend, c the product, w a slot's weight, and τ the social utility.
"""

import numpy as np

from solvers.kernels.network import Groupwise, Network
from solvers.kernels.numba_support import inline_subroutine, subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.state import Chain


@inline_subroutine
def shift_gain(data: ProblemArrays, chain: Chain, u: int, c: int, old: int, new: int) -> float:
    """The gain when c moves from u's old slot to the new one. Either may be no_slot."""
    if c == data.no_product:
        return 0.0
    net = data.network
    w_old, w_new = data.weights[old], data.weights[new]
    if data.discount > 0 or len(net.given_at) > 0:
        social = _any_pairs_gain(data, chain, u, c, old, new)
    else:
        social = _usual_pairs_gain(net, chain, u, c, old, new, w_old, w_new)
    if data.groupwise.applies[c]:
        for slot, weight in ((old, -w_old), (new, w_new)):
            if weight != 0:
                social += weight * _crowd_gain(net, data.groupwise, chain.slot_of[c], u, c, slot)
                chain.scalars.work += 12 * (net.first_link[u + 1] - net.first_link[u])
    personal = (w_new - w_old) * net.preferences[c, u]
    return data.values[c] * ((1 - data.social_weight) * personal + data.social_weight * social)


@inline_subroutine
def _usual_pairs_gain(
    net: Network, chain: Chain, u: int, c: int, old: int, new: int, w_old: float, w_new: float
) -> float:
    """Σ over friends of w · (τ(u,v,c) + τ(v,u,c)), at the new slot less at the old. The search lives in this loop."""
    slot_of, preferences = chain.slot_of[c], net.preferences[c]
    own_preference = preferences[u]
    met, left = 0.0, 0.0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        bond = net.strength_out[link] * preferences[v] + net.strength_in[link] * own_preference
        met += bond * np.float32(slot_of[v] == new)
        left += bond * np.float32(slot_of[v] == old)
    return w_new * met - w_old * left


@subroutine
def _any_pairs_gain(data: ProblemArrays, chain: Chain, u: int, c: int, old: int, new: int) -> float:
    """The same sum with given utilities, and with the discounted worth of friends who see c elsewhere."""
    net, slot_of = data.network, chain.slot_of[c]
    w_old, w_new = data.weights[old], data.weights[new]
    appears = int(old == data.no_slot) - int(new == data.no_slot)
    present, anywhere = 0.0, 0.0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        slot = slot_of[net.friend[link]]
        mine, theirs = utilities(net, u, c, link)
        present += (mine + theirs) * (w_new * (slot == new) - w_old * (slot == old))
        anywhere += mine * (w_new - w_old) * (slot != data.no_slot) + theirs * data.weights[slot] * appears
    return (1 - data.discount) * present + data.discount * anywhere


@inline_subroutine
def utilities(net: Network, u: int, c: int, link: int) -> tuple[float, float]:
    """τ(u,v,c) and τ(v,u,c) along one of u's links."""
    if len(net.given_at) > 0 and net.given_at[c, u] >= 0:
        row = net.given_at[c, u] + np.int64(link) - np.int64(net.first_link[u])
        return net.given[row, 0], net.given[row, 1]
    mine, theirs = (
        net.strength_out[link] * net.preferences[c, net.friend[link]],
        net.strength_in[link] * net.preferences[c, u],
    )
    return np.float64(mine), np.float64(theirs)


@subroutine
def _crowd_gain(net: Network, groupwise: Groupwise, slot_of: np.ndarray, u: int, c: int, slot: int) -> float:
    """What u's presence at the slot adds beyond the sum of pairs, to u and to each friend who is there."""
    gain = _crowd_bonuses(net, groupwise, slot_of, u, c, slot, u)[0]
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if slot_of[v] == slot:
            with_u, without_u = _crowd_bonuses(net, groupwise, slot_of, v, c, slot, u)
            gain += with_u - without_u
    return gain


@subroutine
def _crowd_bonuses(
    net: Network, groupwise: Groupwise, slot_of: np.ndarray, u: int, c: int, slot: int, guest: int
) -> tuple[float, float]:
    """together(u, V, c) − Σ τ(u,v,c) over the friends V at the slot: with the guest among them, and without."""
    count, pairwise, key = 0, 0.0, np.uint64(c * len(slot_of) + u)
    guest_count, guest_utility, guest_mark = 0, 0.0, np.uint64(0)
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        if groupwise.counts[link] and v == guest:
            guest_count, guest_utility, guest_mark = 1, utilities(net, u, c, link)[0], groupwise.marks[v]
        elif groupwise.counts[link] and slot_of[v] == slot:
            count, pairwise, key = count + 1, pairwise + utilities(net, u, c, link)[0], key ^ groupwise.marks[v]
    with_guest = _bonus(groupwise, count + guest_count, pairwise + guest_utility, key ^ guest_mark)
    return with_guest, _bonus(groupwise, count, pairwise, key)


@subroutine
def _bonus(groupwise: Groupwise, count: int, pairwise: float, key: np.uint64) -> float:
    if count == 0:
        return 0.0
    low, high = 0, len(groupwise.keys)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if groupwise.keys[middle] < key else (low, middle)
    if low < len(groupwise.keys) and groupwise.keys[low] == key:
        return groupwise.utilities[low] - pairwise
    return (groupwise.crowd_factors[min(count, len(groupwise.crowd_factors)) - 1] - 1) * pairwise
