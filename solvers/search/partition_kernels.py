"""Annealing over the sequence of partitions into subgroups. Products are then assigned to it greedily.

A set of shoppers is a bit mask, and `groups[s, u]` is u's subgroup at slot s. A *block* is a subgroup at one slot,
numbered slot · 2 · shoppers + its first member. Those from `shoppers` on stand for views of a shopper's own.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel, popcount, simd_subroutine
from solvers.kernels.numba_support import by_reference, subroutine
from solvers.problem import Floats

Masks = NDArray[np.int64]
Singles = NDArray[np.float32]
Ints = NDArray[np.int32]

BUCKETS = 512  # a subgroup's products are ranked by a counting sort


class Party(NamedTuple):
    friends: Masks  # by shopper, in either direction
    strengths: Singles  # shoppers by friends
    own: Singles  # shoppers by products: what a view earns alone
    liking: Singles  # shoppers by products: value · preference
    meeting: Singles  # by the number of friends present: what each one's liking counts for
    priorities: Floats  # by a subgroup's size: a factor on its earning, when subgroups compete for a product
    weights: Floats
    lightest_first: Ints  # the slots
    free: Masks  # by slot: those who have no pin there
    views: int
    own_views: int  # 1 if each shopper's primary view is their own, and only the others are shared
    size_cap: int
    budget: int


class Rankings(NamedTuple):
    """A hash table of the subgroups met so far, each with its best products in falling order."""

    subgroups: Masks  # 0 for an empty row
    products: NDArray[np.int16]
    worths: Singles
    first_block: Ints  # by row, during an assignment: the block at its heaviest open slot, or −1
    position: Ints  # by row, during an assignment: no earlier product is free
    scratch: Singles  # by product
    counts: Ints  # by bucket


class Walk(NamedTuple):
    groups: Masks
    trial: Masks
    best: Masks
    shown: Ints  # 2 · shoppers by slots by views: each block's products in the last assignment
    seen_by: Masks  # by product
    shown_at: Masks  # products by words: a bit for each slot
    next_block: Ints
    heap: Ints  # of rows
    keys: Floats
    scalars: NDArray[np.int64]  # the random state, the work done, and the rows in use
    scores: Floats  # of `groups` and of `best`, then their changes beyond the budget


_RANDOM, _WORK, _ROWS = range(3)


@kernel
def anneal_partitions(party: Party, rankings: Rankings, walk: Walk, work: int, hot: float, cold: float) -> None:
    """Leaves the best sequence so far assigned in `shown`. No move may add to the changes beyond the budget."""
    _anneal(by_reference(party), by_reference(rankings), by_reference(walk), work, hot, cold)


@subroutine
def _anneal(party: Party, rankings: Rankings, walk: Walk, work: int, hot: float, cold: float) -> None:
    walk.scalars[_WORK] = 0
    scores = walk.scores
    while walk.scalars[_WORK] < work:
        temperature = hot * (cold / hot) ** (walk.scalars[_WORK] / work)
        _copy(walk.groups, walk.trial)
        walk.scalars[_WORK] += 50 + walk.groups.size // 4
        if not _propose(party, walk):
            continue
        excess = _excess(party, walk.trial)
        if excess <= scores[2]:
            score = _assign(party, rankings, walk, walk.trial)
            if excess < scores[2] or score > scores[0] + temperature * np.log((1 + _pick(walk, 1024)) / 1024):
                _copy(walk.trial, walk.groups)
                scores[0], scores[2] = score, excess
                if excess < scores[3] or (excess == scores[3] and score > scores[1]):
                    _copy(walk.trial, walk.best)
                    scores[1], scores[3] = score, excess
    _assign(party, rankings, walk, walk.best)


@subroutine
def _propose(party: Party, walk: Walk) -> bool:
    """Some shoppers leave their subgroups over a run of slots: for a friend's, for one of their own, or in a swap."""
    groups, (slots, shoppers) = walk.trial, walk.trial.shape
    u, kind = _pick(walk, shoppers), _pick(walk, 16)
    start, end = _boundary(walk, u, 0), _boundary(walk, u, slots)
    if start >= end:
        return False
    source = max(start - 1, 0) if _pick(walk, 2) else _pick(walk, slots)
    movers = 1 << u if _pick(walk, 3) == 0 else groups[source, u]
    if _pick(walk, 8) == 0 and party.friends[u]:
        movers = 1 << u | 1 << _any_of(walk, party.friends[u])
    others = party.friends[_any_of(walk, movers)] & ~movers
    v = _any_of(walk, others) if others else u
    changed = False
    for s in range(0 if kind < 5 else start, end):
        here = movers & party.free[s]
        if kind >= 14 and party.free[s] >> u & party.free[s] >> v & 1 and groups[s, u] != groups[s, v]:
            both, theirs = 1 << u | 1 << v, groups[s, v]
            _regroup(groups[s], groups[s, u] ^ both)
            changed |= _regroup(groups[s], theirs ^ both)
        elif kind < 14:
            joins = s >= start and kind < 11 and party.free[s] >> v & 1
            subgroup = here | groups[s, v] if joins else here
            if joins and kind >= 8:
                subgroup |= groups[s, u] & party.free[s]
            if popcount(subgroup) > party.size_cap:
                return False
            changed |= _regroup(groups[s], subgroup)
    return changed


@subroutine
def _boundary(walk: Walk, u: int, usual: int) -> int:
    """An end of the walk, any slot, or one near where u's subgroup changes."""
    slots, kind = len(walk.trial), _pick(walk, 6)
    if kind < (3 if usual else 1) + (usual > 0):
        return usual
    slot = _pick(walk, slots + 1)
    if kind & 1:
        while 0 < slot < slots and walk.trial[slot - 1, u] == walk.trial[slot, u]:
            slot += 1
        slot = min(max(slot + (_pick(walk, 7) - 3) * _pick(walk, 2), 0), slots)
    return slot


@subroutine
def _regroup(groups: Masks, subgroup: int) -> bool:
    changed = False
    for u in range(len(groups)):
        new = subgroup if subgroup >> u & 1 else groups[u] & ~subgroup
        changed |= new != groups[u]
        groups[u] = new
    return changed


@subroutine
def _excess(party: Party, groups: Masks) -> int:
    ends = 0
    for s in range(len(groups) - 1):
        for u in range(groups.shape[1]):
            ends += popcount(groups[s, u] & ~groups[s + 1, u] & party.friends[u])
    return max(ends // 2 - party.budget, 0)


@subroutine
def _assign(party: Party, rankings: Rankings, walk: Walk, groups: Masks) -> float:
    """Again and again, the subgroup that can earn most takes its best free product at its heaviest open slot."""
    shoppers, heap, keys, total = 2 * groups.shape[1], walk.heap, walk.keys, 0.0
    count = _list_blocks(party, rankings, walk, groups)
    for index in range(count):
        keys[index] = _next_earning(party, rankings, heap[index], shoppers)
    for index in range(count // 2, -1, -1):
        _sift_down(heap, keys, index, count)
    while count:
        row = heap[0]
        subgroup, block, position = rankings.subgroups[row], rankings.first_block[row], rankings.position[row]
        products, s = rankings.products[row], block // shoppers
        while position < len(products) - 1 and walk.seen_by[products[position]] & subgroup:
            position += 1
        if position == rankings.position[row]:
            for view in range(party.views - party.own_views):
                while position < len(products) and (
                    walk.seen_by[products[position]] & subgroup
                    or walk.shown_at[products[position], s >> 6] >> (s & 63) & 1
                ):
                    position += 1
                walk.shown[block - s * shoppers, s, view] = -1
                if position < len(products) and (view == 0 or subgroup & (subgroup - 1)):
                    walk.shown[block - s * shoppers, s, view] = c = products[position]
                    walk.seen_by[c] |= subgroup
                    walk.shown_at[c, s >> 6] |= 1 << (s & 63)
                    total += party.weights[s] * rankings.worths[row, position]
            rankings.first_block[row], position = walk.next_block[block], rankings.position[row]
            while position < len(products) - 1 and walk.seen_by[products[position]] & subgroup:
                position += 1
        rankings.position[row] = position
        if rankings.first_block[row] < 0:
            count -= 1
            heap[0], keys[0] = heap[count], keys[count]
        else:
            keys[0] = _next_earning(party, rankings, row, shoppers)
        _sift_down(heap, keys, 0, count)
        walk.scalars[_WORK] += 6
    return total


@subroutine
def _next_earning(party: Party, rankings: Rankings, row: int, shoppers: int) -> float:
    earning = party.weights[rankings.first_block[row] // shoppers] * rankings.worths[row, rankings.position[row]]
    return earning * party.priorities[popcount(rankings.subgroups[row])]


@subroutine
def _list_blocks(party: Party, rankings: Rankings, walk: Walk, groups: Masks) -> int:
    """Puts each distinct subgroup on the heap, with its slots in a linked list. Returns their number."""
    shoppers, count = groups.shape[1], 0
    if walk.scalars[_ROWS] > len(rankings.subgroups) // 2:
        rankings.subgroups[:], walk.scalars[_ROWS] = 0, 0
    walk.seen_by[:] = 0
    walk.shown_at[:] = 0
    for s in party.lightest_first:
        waiting = party.free[s]
        while waiting:
            u = _first_of(waiting)
            waiting &= ~groups[s, u]
            if groups[s, u] != 1 << u or not party.own_views:
                count = _list_block(party, rankings, walk, groups[s, u], 2 * s * shoppers + u, count)
        for u in range(shoppers * party.own_views):
            if party.free[s] >> u & 1:
                count = _list_block(party, rankings, walk, 1 << u, (2 * s + 1) * shoppers + u, count)
    return count


@subroutine
def _list_block(party: Party, rankings: Rankings, walk: Walk, subgroup: int, block: int, count: int) -> int:
    table = rankings.subgroups
    row = (subgroup * 6364136223846793005 >> 40) & (len(table) - 1)
    while table[row] != 0 and table[row] != subgroup:
        row = (row + 1) & (len(table) - 1)
    if table[row] == 0:
        table[row] = subgroup
        _rank(party, rankings, row)
        walk.scalars[_ROWS] += 1
        walk.scalars[_WORK] += len(rankings.scratch) * (12 + popcount(subgroup)) // 12
    if rankings.first_block[row] < 0:
        walk.heap[count], rankings.position[row] = row, 0
        count += 1
    walk.next_block[block], rankings.first_block[row] = rankings.first_block[row], block
    return count


@simd_subroutine
def _rank(party: Party, rankings: Rankings, row: int) -> None:
    subgroup, worths, counts = rankings.subgroups[row], rankings.scratch, rankings.counts
    worths[:] = 0
    members = subgroup
    while members:
        v = _first_of(members)
        members &= members - 1
        factor, viewers = np.float32(0), subgroup & party.friends[v]
        while viewers:
            u = _first_of(viewers)
            viewers &= viewers - 1
            factor += party.strengths[u, v] * party.meeting[popcount(subgroup & party.friends[u])]
        own, liking = party.own[v], party.liking[v]
        for c in range(len(worths)):
            worths[c] += own[c] + factor * liking[c]
    top = np.float32(1e-30)
    for c in range(len(worths)):
        top = max(top, worths[c])
    counts[:] = 0
    for c in range(len(worths)):
        counts[_bucket(worths[c] / top) + 1] += 1
    for bucket in range(BUCKETS):
        counts[bucket + 1] += counts[bucket]
    for c in range(len(worths)):
        bucket = _bucket(worths[c] / top)
        if counts[bucket] < rankings.products.shape[1]:
            rankings.products[row, counts[bucket]], rankings.worths[row, counts[bucket]] = c, worths[c]
        counts[bucket] += 1


@subroutine
def _bucket(share: np.float32) -> int:
    """Finer towards the bottom, where most products are."""
    return int((1 - np.sqrt(min(max(share, np.float32(0)), np.float32(1)))) * (BUCKETS - 1))


@subroutine
def _sift_down(heap: Ints, keys: Floats, index: int, count: int) -> None:
    row, key = heap[index], keys[index]
    while 2 * index + 1 < count:
        child = 2 * index + 1
        child += child + 1 < count and keys[child + 1] > keys[child]
        if keys[child] <= key:
            break
        heap[index], keys[index], index = heap[child], keys[child], child
    heap[index], keys[index] = row, key


@subroutine
def _copy(source: Masks, target: Masks) -> None:
    for s in range(source.shape[0]):
        for u in range(source.shape[1]):
            target[s, u] = source[s, u]


@subroutine
def _pick(walk: Walk, count: int) -> int:
    walk.scalars[_RANDOM] = walk.scalars[_RANDOM] * 6364136223846793005 + 1442695040888963407
    return (walk.scalars[_RANDOM] >> 33 & 0x7FFFFFFF) * count >> 31


@subroutine
def _any_of(walk: Walk, members: int) -> int:
    for _ in range(_pick(walk, popcount(members))):
        members &= members - 1
    return _first_of(members)


@subroutine
def _first_of(members: int) -> int:
    return popcount((members & -members) - 1)
