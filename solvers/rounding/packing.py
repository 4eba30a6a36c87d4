"""The rounding that `auto` starts from: the relaxation's subgroups, packed into slots by best fit, the largest first.

AVG draws its focal slots at random, so small subgroups scatter and leave no slot whole for the large ones.
"""

from solvers.kernels.numba_support import subroutine
from solvers.kernels.problem_arrays import Ints
from solvers.rounding.partial_solution import PartialSolution, commit, eligible, seat
from solvers.rounding.subgroups import entries_for, mend_views


@subroutine
def list_subgroups(sol: PartialSolution, slots: Ints, threshold: float, blocks: Ints) -> int:
    members, starts, products = blocks[0], blocks[1], blocks[2]
    count = starts[0] = 0
    for c in range(sol.data.no_product):
        sol.scalars.invitation += 1
        for entry in entries_for(sol, c, slots[0]):
            u = sol.lp.shoppers_for.items[entry]
            if (
                sol.lp.shoppers_for.fractions[entry] * len(slots) > threshold
                and sol.chain.slot_of[c, u] == sol.data.no_slot
            ):
                sol.invited[u] = sol.scalars.invitation
        for entry in entries_for(sol, c, slots[0]):
            end = _component(sol, sol.lp.shoppers_for.items[entry], members, starts[count])
            if end > starts[count]:
                products[count], starts[count + 1] = c, end
                count += 1
    return count


@subroutine
def pack(sol: PartialSolution, slots: Ints, blocks: Ints, count: int) -> None:
    members, starts, products, largest = blocks[0], blocks[1], blocks[2], len(sol.room)
    while largest > 0:
        size, largest = largest, 0
        for block in range(count):
            if starts[block + 1] - starts[block] == size:
                while _place(sol, members[starts[block] : starts[block + 1]], products[block], slots):
                    pass
            elif starts[block + 1] - starts[block] < size:
                largest = max(largest, starts[block + 1] - starts[block])


@subroutine
def _component(sol: PartialSolution, first: int, members: Ints, start: int) -> int:
    """Lists the marked shoppers who are connected to this one, and unmarks them. Returns where the list ends."""
    net, mark, head, end = sol.data.network, sol.scalars.invitation, start, start
    if sol.invited[first] == mark:
        members[end], sol.invited[first] = first, 0
        end += 1
    while head < end:
        u = members[head]
        head += 1
        for link in range(net.first_link[u], net.first_link[u + 1]):
            v = net.friend[link]
            if sol.invited[v] == mark:
                members[end], sol.invited[v] = v, 0
                end += 1
    return end


@subroutine
def _place(sol: PartialSolution, members: Ints, c: int, slots: Ints) -> bool:
    """Seats as many as any slot takes, at the fullest such slot. False if none could be seated."""
    best, best_slot = 0, -1
    for s in slots:
        fitting, room = 0, 0
        for u in members:
            fitting += eligible(sol, u, c, s)
        for u in range(len(sol.room) if fitting else 0):
            room += sol.room[u, s]
        fitting = min(fitting, sol.data.size_caps[c] - sol.chain.sizes[c, s])
        rank = (fitting << 32) - room
        if rank > best:
            best, best_slot = rank, s
    if best_slot < 0:
        return False
    for u in members:
        if eligible(sol, u, c, best_slot):
            seat(sol, u, c, best_slot, 0.0)
    mend_views(sol, c, best_slot)
    seated = sol.scalars.size > 0
    commit(sol)
    return seated
