"""What a live visit needs within a web request: quick repairs, and teleport suggestions."""

from solvers.live.repairs import depleted_slots, impossible_pins, relaxed_minimums, repair, walk_to_cut_short
from solvers.live.teleport_suggestions import teleports
from solvers.repair.views import without_lonely_views

__all__ = [
    "depleted_slots",
    "impossible_pins",
    "relaxed_minimums",
    "repair",
    "teleports",
    "walk_to_cut_short",
    "without_lonely_views",
]
