"""Requests that no plan can meet, found without solving.

Each check proves its conflict, so there is no false alarm. The converse does not hold: whether a plan exists is
NP-hard, and `solvers.exact` has the last word.
"""

from solvers.conflicts.changes import forced_changes
from solvers.conflicts.givens import Givens
from solvers.conflicts.pins import pin_conflicts
from solvers.conflicts.shortages import shortages
from solvers.problem import Problem

__all__ = ["conflicts"]


def conflicts(problem: Problem) -> list[str]:
    """One message for each conflict, naming its rules and what to change. In a live visit, only what lies ahead."""
    givens = Givens(problem)
    among_pins = list(pin_conflicts(givens)) or list(forced_changes(givens))  # changes are counted on sound pins
    return list(dict.fromkeys([*among_pins, *shortages(givens)]))
