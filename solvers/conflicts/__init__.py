"""Requests that no plan can meet, found without solving.

Each check proves its conflict, so there is no false alarm. The converse does not hold: whether a plan exists is
NP-hard, and `solvers.exact` has the last word.
"""

from solvers.conflicts.assortment import assortment_conflicts
from solvers.conflicts.changes import forced_changes
from solvers.conflicts.pins import pin_conflicts
from solvers.conflicts.presolve import Presolve
from solvers.conflicts.shortages import shortages
from solvers.problem import Problem
from solvers.wording import rule_in_words

__all__ = ["conflicts", "rule_in_words"]


def conflicts(problem: Problem) -> list[str]:
    """One message for each conflict, naming its rules and what to change. In a live visit, only what lies ahead."""
    presolve = Presolve(problem)
    among_pins = list(pin_conflicts(presolve)) or forced_changes(presolve)  # changes are counted on sound pins
    return list(dict.fromkeys([*among_pins, *(shortages(presolve) or assortment_conflicts(presolve))]))
