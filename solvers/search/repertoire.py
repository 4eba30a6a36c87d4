"""Which tactics a search uses, and what share of its work each gets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.search.landscape import Landscape
from solvers.search.tactics import (
    CLEAR,
    COMPANY,
    FANS,
    JOIN,
    MEET,
    RESTORE,
    SWAP,
    TACTIC,
    TAKE,
    VIEWERS,
)

_ANY_NUMBER = 2**30


class _Tactic(NamedTuple):
    share: float
    start: int
    pulls: int = 0
    invites: bool = False
    most: int = _ANY_NUMBER
    backs_out: bool = True
    shoves: bool = False
    settles: bool = False


def _alone(share: float, start: int, *, shoves: bool = False) -> _Tactic:
    return _Tactic(share, start, most=1, backs_out=False, shoves=shoves)


def _settling(share: float, start: int, pulls: int = 0, *, invites: bool = False) -> _Tactic:
    """Nobody backs out or shoves, so each shopper settles at most once."""
    return _Tactic(share, start, pulls, invites, backs_out=False, settles=True)


_ALWAYS = (
    _alone(1, JOIN),
    _alone(1, TAKE),
    _alone(0.3, SWAP),
    _alone(0.7, MEET),
    _Tactic(1, JOIN, VIEWERS),
    _Tactic(2.5, JOIN, FANS),
    _Tactic(1.5, TAKE, FANS),
    _Tactic(1, TAKE, FANS, invites=True),
    _Tactic(1.5, TAKE, invites=True, backs_out=False),
    _Tactic(0.5, TAKE, COMPANY, backs_out=False),
    _Tactic(1.5, MEET, invites=True, backs_out=False),
    _Tactic(1, MEET, COMPANY | VIEWERS, most=30),
    _Tactic(0.7, SWAP, COMPANY | VIEWERS, backs_out=False),
    _Tactic(0.7, SWAP, COMPANY | VIEWERS, most=5, backs_out=False),
    _settling(2, TAKE, invites=True),
    _settling(2, TAKE, COMPANY),
    _settling(2.5, TAKE, FANS),
    _settling(1.5, SWAP, VIEWERS),
)
_WITH_SIZE_CAPS = (
    _alone(2.5, JOIN, shoves=True),
    _alone(1, TAKE, shoves=True),
    _alone(0.7, MEET, shoves=True),
    _Tactic(2, MEET, invites=True, backs_out=False),
    _Tactic(0.3, TAKE, COMPANY, backs_out=False, shoves=True),
    _Tactic(0.2, SWAP, COMPANY | VIEWERS, backs_out=False, shoves=True),
)
_WITH_A_CHANGE_CAP = (  # moves that keep subgroups whole cost no changes
    _settling(6, TAKE, invites=True),
    _settling(6, TAKE, COMPANY),
    _Tactic(2, TAKE, COMPANY | VIEWERS),
    _Tactic(2, TAKE, VIEWERS, invites=True),
    _Tactic(2, SWAP, COMPANY | VIEWERS, backs_out=False),
)
_WITH_GROUP_VIEWS = (_alone(0.2, CLEAR), _Tactic(0.2, CLEAR, COMPANY))
_WITH_AN_EARLIER_PLAN = (_alone(0.5, RESTORE), _Tactic(0.5, RESTORE, COMPANY))


def tactics_for(land: Landscape) -> NDArray[np.void]:
    options = (
        (_WITH_SIZE_CAPS, (land.size_caps[:-1] < len(land.reached)).any()),
        (_WITH_A_CHANGE_CAP, land.change_budget >= 0),
        (_WITH_GROUP_VIEWS, land.views > 1),
        (_WITH_AN_EARLIER_PLAN, len(land.earlier_slot) > 0),
    )
    tactics = np.array([*_ALWAYS, *(tactic for more, needed in options if needed for tactic in more)], dtype=TACTIC)
    tactics["share"] /= tactics["share"].sum()
    return tactics
