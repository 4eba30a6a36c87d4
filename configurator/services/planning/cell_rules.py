"""Pinning and hiding from a cell of a plan. The plan stays as it is: the rule holds for the next one."""

from dataclasses import dataclass
from typing import Any

from django.contrib.auth.models import User

from configurator.models import Rule, Run
from configurator.services import naming
from configurator.services.errors import Refused
from configurator.services.planning import runs
from configurator.services.setup import rules
from solvers.conflicts import conflicts


@dataclass(frozen=True)
class AddedRule:
    rule: Rule
    conflicts: list[str]  # why no plan would now exist, with the run's own settings


def pin_or_hide(
    run: Run, user: User | None, *, kind: str, product: str, slot: str, shopper: str = "", every_group: bool = False
) -> AddedRule:
    """By codes. A pin is for the slot, a hide for the whole walk; with no shopper, either is for the whole group.

    With `every_group`, it holds in all the groups that shop from this catalog.
    """
    group, layout = runs.place_of(run)
    named: dict[str, tuple[Any, str]] = {"product": (group.catalog.products, product)}
    if kind == Rule.Kind.PIN:
        named["slot"] = layout.slots, slot
    if shopper:
        named["shopper"] = group.shoppers, shopper
    found = {noun: among.filter(code=code).first() for noun, (among, code) in named.items()}
    if gone := next((noun for noun, it in found.items() if it is None), None):
        raise Refused(f"That {gone} has been removed since this plan was made.", gone)
    rule = rules.create(group.catalog, user, kind=kind, group=None if every_group else group, replace_pin=True, **found)
    tables = runs.capture_within_limits(group, layout, run.overrides, runs.RunOptions.of(run).day).tables
    return AddedRule(rule, conflicts(naming.named_problem(tables)))
