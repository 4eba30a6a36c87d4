"""Counting subgroup changes, one shopper at a time."""

from solvers.kernels.numba_support import inline_subroutine, subroutine
from solvers.kernels.problem_arrays import Ints, ProblemArrays
from solvers.kernels.state import Chain


@subroutine
def changes_added(data: ProblemArrays, chain: Chain, u: int, place: int, product: int) -> int:
    """How many more subgroup changes there would be if u had this product in this place."""
    slot, old = data.slot_at[place], chain.shelves[u, place]
    if place == data.unseen:
        return 0
    net, added = data.network, 0
    for link in range(net.first_link[u], net.first_link[u + 1]):
        v = net.friend[link]
        meets = int(chain.slot_of[product, v] == slot) - int(chain.slot_of[old, v] == slot)
        if meets != 0 and (data.views == 1 or not share(data, chain.shelves, u, v, slot, place)):
            if slot > 0 and share(data, chain.shelves, u, v, slot - 1, -1):
                added -= meets
            if slot + 1 < data.no_slot and _apart(data, chain.shelves, u, v, slot + 1):
                added += meets
    return added


@inline_subroutine
def share(data: ProblemArrays, shelves: Ints, u: int, v: int, slot: int, ignored: int) -> bool:
    """Whether the two see a product in common at the slot, leaving out one of u's places."""
    first = slot * data.views
    if data.views == 1:
        return shelves[u, first] == shelves[v, first] and shelves[u, first] != data.no_product
    for mine in range(first, first + data.views):
        if mine != ignored and shelves[u, mine] != data.no_product:
            for theirs in range(first, first + data.views):
                if shelves[u, mine] == shelves[v, theirs]:
                    return True
    return False


@inline_subroutine
def _apart(data: ProblemArrays, shelves: Ints, u: int, v: int, slot: int) -> bool:
    """Whether both are in the store at the slot, and share nothing."""
    first = slot * data.views
    if slot < data.reached[v] and shelves[v, first] == data.no_product:
        return False
    return not share(data, shelves, u, v, slot, -1)
