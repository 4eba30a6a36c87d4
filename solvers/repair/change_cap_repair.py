"""Brings a full draft under the cap on subgroup changes."""

import random
from collections.abc import Callable, Iterator, Mapping
from functools import partial

from solvers.repair.draft import Draft
from solvers.repair.fill import Filler, Party, PartyOf

Parting = tuple[int, int, int]  # two friends, and the last slot at which they share
Joined = Mapping[tuple[int, int], int]  # two friends: the slot from which they stay together

_RANDOM_SPLITS = 6


def reduce_changes(filler: Filler) -> None:
    """Tries the smallest remedies first, and keeps each that lowers the count, until the cap holds or none does."""
    draft = filler.draft
    before = None
    while draft.excess > 0 and draft.changes != before:
        before = draft.changes
        remedies = [(*remedy, parting) for parting in _partings(draft) for remedy in _remedies(filler, parting)]
        for _, remedy, parting in sorted(remedies, key=lambda remedy: remedy[0]):
            if draft.excess > 0 and _is_parting(draft, *parting):
                if filler.budget.is_spent():
                    return
                changes = draft.changes
                draft.begin()
                if not remedy() or draft.changes >= changes:
                    draft.roll_back()


def steady_parties(draft: Draft, seed: int) -> Iterator[PartyOf]:
    """Ways to split the shoppers into parties that never part, for a draft that holds only its fixed views."""
    pairs = [(first, second) for first, second in draft.problem.pairs.tolist()]
    avoidable = [(u, v, slot) for u, v, slot in _partings(draft) if slot + 1 >= min(draft.reached[u], draft.reached[v])]
    forced = {(first, second): slot for first, second, slot in reversed(avoidable)}
    yield _parties(draft, forced)
    yield _parties(draft, dict.fromkeys(pairs, 0))
    yield _parties(draft, {})
    chance = random.Random(seed)
    for attempt in range(_RANDOM_SPLITS):
        friendships = {pair: 0 for pair in pairs if chance.random() < 0.4}
        yield _parties(draft, friendships if attempt % 2 else forced | friendships)


def _parties(draft: Draft, friendships: Joined) -> PartyOf:
    import networkx as nx  # slow to load, and few solves come this far

    parties: dict[tuple[int, int], Party] = {}
    for slot in range(len(draft.problem.slots)):
        ahead = {shopper for shopper, first in enumerate(draft.reached) if first <= slot}
        there = ahead | {shopper for shopper, row in enumerate(draft.cells) if row[slot]}
        binding = [pair for pair, first in friendships.items() if first <= slot and ahead.intersection(pair)]
        graph = nx.Graph(pair for pair in binding if there.issuperset(pair))
        for party in map(sorted, nx.connected_components(graph)):
            parties |= {(shopper, slot): party for shopper in party}
    return lambda shopper, slot: parties.get((shopper, slot), (shopper,))


def _is_parting(draft: Draft, shopper: int, friend: int, slot: int) -> bool:
    return draft.share(shopper, friend, slot) and draft.apart_after(shopper, friend, slot)


def _partings(draft: Draft) -> list[Parting]:
    slots, pairs = range(len(draft.problem.slots)), draft.problem.pairs.tolist()
    return [(u, v, slot) for slot in slots for u, v in pairs if _is_parting(draft, u, v, slot)]


def _remedies(filler: Filler, parting: Parting) -> Iterator[tuple[int, Callable[[], bool]]]:
    """Each with the number of cells that it touches: the two stay together, or one goes alone beforehand."""
    draft, (first, second, slot) = filler.draft, parting
    end, start = len(draft.problem.slots), slot
    while start > 0 and draft.share(first, second, start - 1):
        start -= 1
    reunion = next((later for later in range(slot + 1, end) if draft.share(first, second, later)), end)
    subgroup = sorted({second, *draft.company(first, slot, min(draft.common((first, second), slot))), first})
    for party in ([first, second], subgroup)[: 1 + (len(subgroup) > 2)]:
        yield len(party) * (reunion - slot - 1), partial(_stay_together, filler, party, range(slot + 1, reunion))
    for shopper in (first, second):
        for since in {start, 0}:
            yield slot + 1 - since, partial(_go_alone, filler, shopper, range(slot, since - 1, -1))


def _stay_together(filler: Filler, party: Party, slots: range) -> bool:
    return all(filler.draft.common(party, slot) or filler.seat(party, slot) for slot in slots)


def _go_alone(filler: Filler, shopper: int, slots: range) -> bool:
    draft = filler.draft
    for slot in slots:
        for product in draft.movable(shopper, slot):
            if draft.company(shopper, slot, product):
                draft.remove(shopper, slot, product)
    return all(draft.cells[shopper][s] or s < draft.reached[shopper] or filler.seat((shopper,), s) for s in slots)
