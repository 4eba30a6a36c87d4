"""Merchandising rules. Each kind is declared once, in RULE_KINDS, for the solver, the files, the API and the form."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from solvers.errors import InvalidProblem

RuleKind = Literal["pin", "hide", "only"]
SUBJECTS = {"product": "one product", "category": "a category"}  # the fields that say which products a rule is about


@dataclass(frozen=True)
class RuleSpec:
    noun: str
    subjects: Mapping[str, str]  # those that it can be about, each with the form's words for it
    needs: tuple[str, ...] = ()  # other fields that it must have
    forbids: tuple[str, ...] = ()


RULE_KINDS: dict[str, RuleSpec] = {
    "pin": RuleSpec("A pin", {"product": "Pin a product to a slot"}, needs=("slot",)),
    "hide": RuleSpec("A hide rule", {"product": "Hide a product", "category": "Hide a category"}),
    "only": RuleSpec("An only rule", {"category": "Show only one category"}),
}


class InvalidRule(InvalidProblem):
    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


def check_rule(kind: str, fields: Mapping[str, object]) -> None:
    """Whether a rule has what its kind needs. Its fields may hold positions, codes or stored objects."""
    if kind not in RULE_KINDS:
        *others, last = RULE_KINDS
        raise InvalidRule("kind", f"A rule is {', '.join(others)} or {last}, not {kind!r}.")
    spec, given = RULE_KINDS[kind], {name for name, value in fields.items() if value not in (None, "")}
    if missing := [*spec.subjects] if given.isdisjoint(spec.subjects) else [n for n in spec.needs if n not in given]:
        needed = " and a ".join([" or a ".join(spec.subjects), *spec.needs])
        raise InvalidRule(missing[0], f"{spec.noun} needs a {needed}.")
    if extra := given.intersection(spec.forbids):
        raise InvalidRule(min(extra), f"{spec.noun} takes no {min(extra)}.")


@dataclass(frozen=True)
class Rule:
    """Products, shoppers and slots are positions in the problem. No shopper or no slot means all of them."""

    kind: RuleKind
    product: int | None = None
    category: str = ""
    shopper: int | None = None
    slot: int | None = None

    def __post_init__(self) -> None:
        check_rule(self.kind, vars(self))

    def applies_to(self, shopper: int, slot: int) -> bool:
        return self.shopper in (None, shopper) and self.slot in (None, slot)
