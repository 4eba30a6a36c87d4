"""Names the constraints that leave a problem without a plan."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from solvers.problem import Problem
from solvers.wording import listed, rules_in_words

Lift = Callable[[Problem], Problem]


def why_no_plan(problem: Problem, proved_impossible: Callable[[Problem], bool]) -> str:
    """Lifts each family in turn, for good if there is still no plan. Those that remain are in conflict."""
    in_conflict = []
    for name, lift in list(_constraints(problem)):
        if proved_impossible(lifted := lift(problem)):
            problem = lifted
        else:
            in_conflict.append(name)
    if not in_conflict:
        return "No plan exists: there are too few products for the slots, as nobody sees one twice. Add products."
    return f"No plan exists under {listed(in_conflict, most=len(in_conflict))}. Loosen or remove one, or add products."


def _constraints(problem: Problem) -> Iterator[tuple[str, Lift]]:
    if (problem.stock <= 0).any():
        sold_out = listed(problem.products[product] for product in np.flatnonzero(problem.stock <= 0).tolist())
        yield f"the lack of stock ({sold_out})", partial(replace, stock=np.empty(0))
    if np.isfinite(problem.capacities).any():
        yield "the products' capacities", partial(replace, capacities=np.empty(0))
    for kind in ("hide", "only", "pin", "at-least", "at-most"):
        if rules := [rule for rule in problem.rules if rule.kind == kind]:
            yield rules_in_words(problem, rules), partial(_without_rules, kind)
    if (size := problem.settings.max_subgroup_size) is not None:
        yield f"the subgroup size cap of {size}", partial(_with_setting, max_subgroup_size=None)
    if (changes := problem.settings.max_subgroup_changes) is not None:
        yield f"the cap on subgroup changes ({changes})", partial(_with_setting, max_subgroup_changes=None)
    if (most := problem.settings.max_per_family) is not None:
        yield f"the cap of {most} on each family", partial(_with_setting, max_per_family=None)
    if problem.settings.one_category_per_section:
        yield "one category to a section", partial(_with_setting, one_category_per_section=False)


def _without_rules(kind: str, problem: Problem) -> Problem:
    return replace(problem, rules=[rule for rule in problem.rules if rule.kind != kind])


def _with_setting(problem: Problem, **setting: Any) -> Problem:
    return replace(problem, settings=replace(problem.settings, **setting))
