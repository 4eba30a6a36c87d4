"""Improvement after rounding: simulated annealing with moves that spread along friendships."""

from solvers.search.chains import improve
from solvers.search.schedule import is_tiny

__all__ = ["improve", "is_tiny"]
