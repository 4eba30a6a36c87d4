"""How a shopper's views are packed."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from configurator.models.measuring import WalkRecord
from solvers import Floats

ELSEWHERE = -1  # the slot of a product that was opened or bought without being on a shelf that its shopper reached

# The stored format of `WalkRecord.views`. A shopper sees no product twice, so each has one entry at most.
VIEW = np.dtype(
    [
        ("product", "<i8"),  # its key, which is never reused
        ("slot", "<i2"),  # a place in the record's slots
        ("view", "u1"),
        ("friends", "<u2"),  # how many saw it there too
        ("shuffled", "?"),
        ("opened", "?"),
        ("preference", "<f8"),
        ("social", "<f8"),
        ("planned_social", "<f8"),
        ("friends_preference", "<f8"),
        ("chance", "<f8"),  # of a purchase, under the assumptions of the time; 0 but for a primary view
        ("value", "<f8"),  # of one unit, at the time
        ("reported", "<f4"),  # units, by events
        ("reported_back", "<f4"),
        ("ordered", "<f4"),  # units, by imported orders
        ("ordered_back", "<f4"),
    ]
)
STORED_FIELDS = ("views", "expected", "profit", "has_reported")  # those that `pack` sets

Views = NDArray[Any]


def unpack(packed: bytes | memoryview) -> Views:
    """Read-only."""
    return np.frombuffer(packed, dtype=VIEW)


def pack(walk: WalkRecord, views: Views) -> WalkRecord:
    walk.views, walk.has_reported = views.tobytes(), bool(is_reported(views).any())
    walk.expected, walk.profit = float(views["chance"] @ views["value"]), float(units(views) @ views["value"])
    return walk


def units(views: Views) -> Floats:
    """Bought and kept. A purchase or a return that came both as an event and as an order counts once."""
    bought = np.maximum(views["reported"], views["ordered"])
    return np.asarray(np.maximum(bought - np.maximum(views["reported_back"], views["ordered_back"]), 0), np.float64)


def is_reported(views: Views) -> NDArray[np.bool_]:
    return np.asarray((views["reported"] > 0) | (views["reported_back"] > 0))


def is_exposure(views: Views) -> NDArray[np.bool_]:
    return np.asarray((views["view"] == 0) & (views["slot"] != ELSEWHERE))
