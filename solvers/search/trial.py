"""A move on trial: a series of trades, each judged before it is made, and all taken back before the verdict.

In a *trade* a shopper swaps what is in two places. Taking up a new product is a trade with the bench.
"""

from solvers.search.changes import changes_added
from solvers.search.gain import shift_gain
from solvers.search.landscape import Landscape
from solvers.search.state import Chain, exchange
from solvers.search.steps import inline_step, step

ALWAYS = -1e300  # the least merit of a trade that is made whatever it costs
SOME = 1e-12  # more merit than a rounding error
_TRADE_WORK = 12  # the fixed cost of judging a trade, in visits to a friend


@inline_step
def begin(chain: Chain) -> None:
    chain.move.score, chain.move.changes, chain.move.upsets = 0.0, 0, 0
    chain.dials.trades = 0


@step
def try_trade(land: Landscape, chain: Chain, u: int, here: int, there: int, arrives: int, least: float) -> bool:
    """Add a trade to the move if it is legal and its merit is above `least`."""
    leaves, s, t = chain.shelves[u, here], land.slot_at[here], land.slot_at[there]
    chain.dials.work += 2
    if not _legal(land, chain, u, here, there, arrives, leaves):
        return False
    gain, changes, upsets = 0.0, 0, 0
    if s != t:
        friends = land.network.first_link[u + 1] - land.network.first_link[u]
        chain.dials.work += _TRADE_WORK + friends
        gain = shift_gain(land, chain, u, arrives, t, s) + shift_gain(land, chain, u, leaves, s, t)
        if land.change_budget >= 0:
            chain.dials.work += _TRADE_WORK + friends
            changes = _changes_of_trade(land, chain, u, here, there, arrives, leaves)
        if len(land.earlier_slot) > 0:
            upsets = _upsets(land, u, arrives, t, s) + _upsets(land, u, leaves, s, t)
    if merit(land, chain, gain, chain.now.changes + chain.move.changes, changes, upsets) <= least:
        return False
    exchange(land, chain, u, here, there, arrives, leaves)
    trade = chain.trades[chain.dials.trades]
    trade.shopper, trade.here, trade.there, trade.arrives, trade.leaves = u, here, there, arrives, leaves
    chain.dials.trades += 1
    chain.move.score += gain
    chain.move.changes += changes
    chain.move.upsets += upsets
    return True


@inline_step
def merit(land: Landscape, chain: Chain, gain: float, changes: int, more_changes: int, upsets: int) -> float:
    """A gain in score, less the price of subgroup changes beyond the budget and of upsetting an earlier plan."""
    excess = max(changes + more_changes, land.change_budget) - max(changes, land.change_budget)
    return gain - chain.dials.change_price * excess - land.upset_price * upsets


@inline_step
def move_merit(land: Landscape, chain: Chain) -> float:
    return merit(land, chain, chain.move.score, chain.now.changes, chain.move.changes, chain.move.upsets)


@step
def withdraw(land: Landscape, chain: Chain) -> None:
    """Put the shelves back as they were. The move stays on record."""
    for index in range(chain.dials.trades - 1, -1, -1):
        trade = chain.trades[index]
        exchange(land, chain, trade.shopper, trade.here, trade.there, trade.leaves, trade.arrives)


@step
def apply(land: Landscape, chain: Chain) -> None:
    """Make the move that is on record."""
    for index in range(chain.dials.trades):
        trade = chain.trades[index]
        exchange(land, chain, trade.shopper, trade.here, trade.there, trade.arrives, trade.leaves)
        chain.strayed[trade.shopper] = True
    chain.now.score += chain.move.score
    chain.now.changes += chain.move.changes
    chain.now.upsets += chain.move.upsets


@inline_step
def _legal(land: Landscape, chain: Chain, u: int, here: int, there: int, arrives: int, leaves: int) -> bool:
    if arrives == leaves or land.locked[u, here] or land.locked[u, there]:
        return False
    if land.slot_at[here] == land.slot_at[there]:
        return True
    return _fits(land, chain, u, arrives, here) and (there == land.bench or _fits(land, chain, u, leaves, there))


@inline_step
def _fits(land: Landscape, chain: Chain, u: int, product: int, place: int) -> bool:
    """Whether the rules and the size caps let the product into the place. A slot is never left with nothing."""
    slot = land.slot_at[place]
    if product != land.nothing:
        has_room = chain.sizes[product, slot] < land.size_caps[product] + chain.dials.leeway
        return has_room and land.allowed[land.rule_set[u, slot], product]
    for other in range(slot * land.views, (slot + 1) * land.views):
        if other != place and chain.shelves[u, other] != land.nothing:
            return True
    return False


@step
def _changes_of_trade(land: Landscape, chain: Chain, u: int, here: int, there: int, arrives: int, leaves: int) -> int:
    """The two slots may be neighbours, so the second is counted with the first already changed."""
    changes = changes_added(land, chain, u, here, arrives)
    chain.shelves[u, here] = arrives
    changes += changes_added(land, chain, u, there, leaves)
    chain.shelves[u, here] = leaves
    return changes


@inline_step
def _upsets(land: Landscape, u: int, product: int, old: int, new: int) -> int:
    earlier = land.earlier_slot[product, u]
    return 0 if earlier == land.nowhere else int(earlier == old) - int(earlier == new)
