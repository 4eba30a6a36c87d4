"""Which move types a search uses, and what share of its work each gets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.kernels.problem_arrays import ProblemArrays
from solvers.search.move_types import (
    CLEAR,
    COMPANY,
    ELSEWHERE,
    FANS,
    FRIENDS_CATEGORY,
    JOIN,
    MEET,
    MOVE_TYPE,
    NEW_CATEGORY,
    RESTORE,
    SWAP,
    SWAP_SECTIONS,
    TAKE,
    VIEWERS,
)

_ANY_NUMBER = 2**30


class _Move(NamedTuple):
    share: float
    start: int
    pulls: int = 0
    invites: bool = False
    most: int = _ANY_NUMBER
    backs_out: bool = True
    ejects: bool = False
    rejoins: bool = False


def _alone(share: float, start: int, *, ejects: bool = False) -> _Move:
    return _Move(share, start, most=1, backs_out=False, ejects=ejects)


def _rejoining(share: float, start: int, pulls: int = 0, *, invites: bool = False) -> _Move:
    """Nobody backs out or ejects, so each shopper rejoins at most once."""
    return _Move(share, start, pulls, invites, backs_out=False, rejoins=True)


_ALWAYS = (
    _alone(0.7, JOIN),
    _alone(9, TAKE),
    _alone(0.3, SWAP),
    _alone(0.3, MEET),
    _Move(2, TAKE, most=1, backs_out=False, rejoins=True),
    _Move(0.4, JOIN, VIEWERS),
    _Move(0.8, JOIN, FANS),
    _Move(1.2, TAKE, FANS),
    _Move(0.3, TAKE, FANS, invites=True),
    _Move(0.7, TAKE, COMPANY | VIEWERS),
    _Move(1.2, TAKE, invites=True, backs_out=False),
    _Move(0.3, TAKE, COMPANY, backs_out=False),
    _Move(0.7, MEET, invites=True, backs_out=False),
    _Move(0.7, MEET, COMPANY),
    _Move(0.3, MEET, COMPANY | VIEWERS, most=30),
    _Move(0.3, SWAP, COMPANY | VIEWERS, backs_out=False),
    _Move(0.3, SWAP, COMPANY | VIEWERS, most=5, backs_out=False),
    _rejoining(0.8, JOIN, VIEWERS),
    _rejoining(0.8, TAKE, invites=True),
    _rejoining(0.6, TAKE, COMPANY),
    _rejoining(0.6, TAKE, FANS),
    _rejoining(0.6, TAKE, VIEWERS),
    _rejoining(0.8, SWAP, VIEWERS),
)
_WITH_SIZE_CAPS = (
    _alone(2.5, JOIN, ejects=True),
    _alone(1, TAKE, ejects=True),
    _alone(0.7, MEET, ejects=True),
    _Move(2, MEET, invites=True, backs_out=False),
    _Move(0.3, TAKE, COMPANY, backs_out=False, ejects=True),
    _Move(0.2, SWAP, COMPANY | VIEWERS, backs_out=False, ejects=True),
)
_WITH_A_CHANGE_CAP = (  # moves that keep subgroups whole cost no changes
    _rejoining(6, TAKE, invites=True),
    _rejoining(6, TAKE, COMPANY),
    _Move(2, TAKE, COMPANY | VIEWERS),
    _Move(2, TAKE, VIEWERS, invites=True),
    _Move(2, SWAP, COMPANY | VIEWERS, backs_out=False),
)
_WITH_TELEPORT = (_Move(3, TAKE, ELSEWHERE), _Move(3, TAKE, ELSEWHERE, backs_out=False))
_WITH_SECTIONS = (
    _alone(2, NEW_CATEGORY),
    _alone(4, FRIENDS_CATEGORY),
    _alone(1, SWAP_SECTIONS),
    _Move(4, NEW_CATEGORY, COMPANY, backs_out=False),
    _Move(4, NEW_CATEGORY, invites=True, backs_out=False),
    _Move(3, FRIENDS_CATEGORY, COMPANY, backs_out=False),
    _Move(4, FRIENDS_CATEGORY, invites=True, backs_out=False),
    _Move(3, SWAP_SECTIONS, COMPANY | VIEWERS, backs_out=False),
    _Move(2, SWAP_SECTIONS, invites=True, backs_out=False),
)
_WITH_GROUP_VIEWS = (_alone(0.2, CLEAR), _Move(0.2, CLEAR, COMPANY))
_WITH_AN_EARLIER_PLAN = (_alone(0.5, RESTORE), _Move(0.5, RESTORE, COMPANY))


def move_types_for(data: ProblemArrays) -> NDArray[np.void]:
    options = (
        (_WITH_SIZE_CAPS, (data.size_caps[:-1] < len(data.reached)).any()),
        (_WITH_A_CHANGE_CAP, data.change_budget >= 0),
        (_WITH_TELEPORT, data.discount > 0),
        (_WITH_SECTIONS, len(data.assortment.places) > 0),
        (_WITH_GROUP_VIEWS, data.views > 1),
        (_WITH_AN_EARLIER_PLAN, len(data.earlier_slot) > 0),
    )
    move_types = np.array(
        [*_ALWAYS, *(move_type for more, needed in options if needed for move_type in more)], dtype=MOVE_TYPE
    )
    move_types["share"] /= move_types["share"].sum()
    return move_types
