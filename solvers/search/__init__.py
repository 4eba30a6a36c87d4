"""Improvement after rounding: simulated annealing with moves that spread along friendships."""

from solvers.search.chains import Improver, improve
from solvers.search.partitions import lasting_subgroups, suits_partition_search
from solvers.search.schedule import close_enough

__all__ = ["Improver", "close_enough", "improve", "lasting_subgroups", "suits_partition_search"]
