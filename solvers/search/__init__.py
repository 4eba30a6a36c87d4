"""Improvement after rounding: simulated annealing with moves that spread along friendships."""

from solvers.search.chains import improve

__all__ = ["improve"]
