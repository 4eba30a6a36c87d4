"""Counting subgroup changes, one shopper at a time."""

from solvers.search.landscape import Ints, Landscape
from solvers.search.state import Chain
from solvers.search.steps import inline_step, step


@step
def changes_added(land: Landscape, chain: Chain, u: int, place: int, product: int) -> int:
    """How many more subgroup changes there would be if u had this product in this place."""
    slot, old = land.slot_at[place], chain.shelves[u, place]
    if place == land.bench:
        return 0
    net, added = land.network, 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        meets = int(chain.slot_of[product, v] == slot) - int(chain.slot_of[old, v] == slot)
        if meets != 0 and (land.views == 1 or not _share(land, chain.shelves, u, v, slot, place)):
            if slot > 0 and _share(land, chain.shelves, u, v, slot - 1, -1):
                added -= meets
            if slot + 1 < land.nowhere and _apart(land, chain.shelves, u, v, slot + 1):
                added += meets
    return added


@inline_step
def _share(land: Landscape, shelves: Ints, u: int, v: int, slot: int, ignored: int) -> bool:
    """Whether the two see a product in common at the slot, leaving out one of u's places."""
    first = slot * land.views
    if land.views == 1:
        return shelves[u, first] == shelves[v, first] and shelves[u, first] != land.nothing
    for mine in range(first, first + land.views):
        if mine != ignored and shelves[u, mine] != land.nothing:
            for theirs in range(first, first + land.views):
                if shelves[u, mine] == shelves[v, theirs]:
                    return True
    return False


@inline_step
def _apart(land: Landscape, shelves: Ints, u: int, v: int, slot: int) -> bool:
    """Whether both are in the store at the slot, and share nothing."""
    first = slot * land.views
    if slot < land.reached[v] and shelves[v, first] == land.nothing:
        return False
    return not _share(land, shelves, u, v, slot, -1)
