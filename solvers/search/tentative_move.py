"""A move on trial: a series of trades, each judged before it is made, and all taken back before the verdict.

In a *trade* a shopper swaps what is in two places. Taking up a new product is a trade with the place `unseen`.
"""

from solvers.kernels.assortment_checks import keeps_quotas, suits_section
from solvers.kernels.change_delta import changes_added
from solvers.kernels.numba_support import inline_subroutine, subroutine
from solvers.kernels.problem_arrays import ProblemArrays
from solvers.kernels.score_delta import shift_gain
from solvers.kernels.state import Chain, exchange

ALWAYS = -1e300  # the least merit of a trade that is made whatever it costs
SOME = 1e-12  # more merit than a rounding error
_TRADE_WORK = 12  # the fixed cost of judging a trade, in visits to a friend


@inline_subroutine
def begin(chain: Chain) -> None:
    chain.move.score, chain.move.changes, chain.move.deviations = 0.0, 0, 0
    chain.scalars.trades = 0


@subroutine
def try_trade(data: ProblemArrays, chain: Chain, u: int, here: int, there: int, arrives: int, least: float) -> bool:
    """Add a trade to the move if it is legal and its merit is above `least`."""
    leaves, s, t = chain.shelves[u, here], data.slot_at[here], data.slot_at[there]
    chain.scalars.work += 2
    if not _legal(data, chain, u, here, there, arrives, leaves):
        return False
    gain, changes, deviations = 0.0, 0, 0
    if s != t:
        friends = data.network.first_link[u + 1] - data.network.first_link[u]
        chain.scalars.work += _TRADE_WORK + friends
        gain = shift_gain(data, chain, u, arrives, t, s) + shift_gain(data, chain, u, leaves, s, t)
        if data.change_budget >= 0:
            chain.scalars.work += _TRADE_WORK + friends
            changes = _changes_of_trade(data, chain, u, here, there, arrives, leaves)
        if len(data.earlier_slot) > 0:
            deviations = _deviations(data, u, arrives, t, s) + _deviations(data, u, leaves, s, t)
    if merit(data, chain, gain, chain.now.changes + chain.move.changes, changes, deviations) <= least:
        return False
    exchange(data, chain, u, here, there, arrives, leaves)
    trade = chain.trades[chain.scalars.trades]
    trade.shopper, trade.here, trade.there, trade.arrives, trade.leaves = u, here, there, arrives, leaves
    chain.scalars.trades += 1
    chain.move.score += gain
    chain.move.changes += changes
    chain.move.deviations += deviations
    return True


@inline_subroutine
def merit(data: ProblemArrays, chain: Chain, gain: float, changes: int, more_changes: int, deviations: int) -> float:
    """A gain in score, less the price of subgroup changes beyond the budget and of deviating from an earlier plan."""
    excess = max(changes + more_changes, data.change_budget) - max(changes, data.change_budget)
    return gain - chain.scalars.change_price * excess - data.deviation_price * deviations


@inline_subroutine
def move_merit(data: ProblemArrays, chain: Chain) -> float:
    return merit(data, chain, chain.move.score, chain.now.changes, chain.move.changes, chain.move.deviations)


@subroutine
def withdraw(data: ProblemArrays, chain: Chain) -> None:
    """Put the shelves back as they were. The move stays on record."""
    trades = chain.scalars.trades
    take_back(data, chain, 0)
    chain.scalars.trades = trades


@subroutine
def take_back(data: ProblemArrays, chain: Chain, kept: int) -> None:
    """Undo all but the first so many trades. The caller puts the move's evaluation right."""
    for index in range(chain.scalars.trades - 1, kept - 1, -1):
        trade = chain.trades[index]
        exchange(data, chain, trade.shopper, trade.here, trade.there, trade.leaves, trade.arrives)
    chain.scalars.trades = kept


@subroutine
def apply(data: ProblemArrays, chain: Chain) -> None:
    """Make the move that is on record."""
    for index in range(chain.scalars.trades):
        trade = chain.trades[index]
        exchange(data, chain, trade.shopper, trade.here, trade.there, trade.arrives, trade.leaves)
        chain.dirty[trade.shopper] = True
    chain.now.score += chain.move.score
    chain.now.changes += chain.move.changes
    chain.now.deviations += chain.move.deviations


@inline_subroutine
def _legal(data: ProblemArrays, chain: Chain, u: int, here: int, there: int, arrives: int, leaves: int) -> bool:
    if arrives == leaves or data.locked[u, here] or data.locked[u, there]:
        return False
    if data.slot_at[here] == data.slot_at[there]:
        return True
    if not (_fits(data, chain, u, arrives, here) and (there == data.unseen or _fits(data, chain, u, leaves, there))):
        return False
    is_plain = len(data.assortment.places) + len(data.assortment.quotas) == 0
    return is_plain or _keeps_assortment(data, chain, u, here, there, arrives, leaves)


@subroutine
def _keeps_assortment(
    data: ProblemArrays, chain: Chain, u: int, here: int, there: int, arrives: int, leaves: int
) -> bool:
    if there == data.unseen and not keeps_quotas(data, chain, u, arrives, leaves, 1):
        return False
    if chain.scalars.rebuilding:
        return True
    if there == data.unseen:
        return suits_section(data, chain, u, arrives, here) and keeps_quotas(data, chain, u, leaves, arrives, -1)
    if data.assortment.section_at[here] == data.assortment.section_at[there]:
        return True
    return suits_section(data, chain, u, arrives, here) and suits_section(data, chain, u, leaves, there)


@inline_subroutine
def _fits(data: ProblemArrays, chain: Chain, u: int, product: int, place: int) -> bool:
    """Whether the rules and the size caps let the product into the place. A slot is never left with nothing."""
    slot = data.slot_at[place]
    if product != data.no_product:
        has_room = chain.sizes[product, slot] < data.size_caps[product] + chain.scalars.overfill
        return has_room and data.allowed[data.rule_set[u, slot], product]
    for other in range(slot * data.views, (slot + 1) * data.views):
        if other != place and chain.shelves[u, other] != data.no_product:
            return True
    return chain.scalars.rebuilding


@subroutine
def _changes_of_trade(
    data: ProblemArrays, chain: Chain, u: int, here: int, there: int, arrives: int, leaves: int
) -> int:
    """The two slots may be neighbours, so the second is counted with the first already changed."""
    changes = changes_added(data, chain, u, here, arrives)
    chain.shelves[u, here] = arrives
    changes += changes_added(data, chain, u, there, leaves)
    chain.shelves[u, here] = leaves
    return changes


@inline_subroutine
def _deviations(data: ProblemArrays, u: int, product: int, old: int, new: int) -> int:
    earlier = data.earlier_slot[product, u]
    return 0 if earlier == data.no_slot else int(earlier == old) - int(earlier == new)
