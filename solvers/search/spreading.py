"""The queue of shoppers who are called to join a move."""

from solvers.kernels.numba_support import inline_subroutine
from solvers.kernels.state import Chain

FREE, INVITED, PULLED, TRADED = range(4)  # one who is invited joins only if that gains; one who is pulled must


@inline_subroutine
def call(chain: Chain, shopper: int, here: int, there: int, urgency: int) -> None:
    if chain.calls[shopper] == FREE:
        if chain.scalars.called == len(chain.queue):
            return
        entry = chain.queue[chain.scalars.called]
        entry.shopper, entry.here, entry.there = shopper, here, there
        chain.scalars.called += 1
    chain.calls[shopper] = urgency


@inline_subroutine
def dismiss(chain: Chain, kept: int) -> None:
    """All but the first so many."""
    for index in range(kept, chain.scalars.called):
        chain.calls[chain.queue[index].shopper] = FREE
    chain.scalars.called = kept
