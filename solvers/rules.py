"""Merchandising rules. Each kind is declared once, in RULE_KINDS, for the solver, the files, the API and the form."""

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Literal

from solvers.errors import InvalidProblem

RuleKind = Literal["pin", "hide", "only", "at-least", "at-most"]
Range = tuple[str, str]  # a category and a brand; either may be blank
# The fields that say which products a rule is about.
SUBJECTS = {"product": "one product", "category": "a category", "brand": "a brand"}


@dataclass(frozen=True)
class RuleSpec:
    noun: str
    subjects: Mapping[str, str]  # those that it can be about, each with the form's words for it
    needs: tuple[str, ...] = ()  # other fields that it must have
    forbids: tuple[str, ...] = ()


def _count_rule(kind: str) -> RuleSpec:
    words = f"Show {kind.replace('-', ' ')} so many of a"
    return RuleSpec(f"An {kind} rule", {name: f"{words} {name}" for name in SUBJECTS}, ("count",), ("slot",))


RULE_KINDS: dict[str, RuleSpec] = {
    "pin": RuleSpec("A pin", {"product": "Pin a product to a slot"}, needs=("slot",), forbids=("count",)),
    "hide": RuleSpec("A hide rule", {name: f"Hide a {name}" for name in SUBJECTS}, forbids=("count",)),
    "only": RuleSpec(
        "An only rule", {name: f"Show only one {name}" for name in ("category", "brand")}, forbids=("count",)
    ),
    "at-least": _count_rule("at-least"),
    "at-most": _count_rule("at-most"),
}


def covers(category: str, other: str) -> bool:
    """Whether the other category is this one or lies beneath it, as “Clothing > Hoodies” does beneath “Clothing”."""
    return bool(category) and f"{other} > ".startswith(f"{category} > ")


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
    if "count" in given and not (isinstance(count := fields["count"], Integral) and int(count) >= 0):
        raise InvalidRule("count", f"A rule's count must be a whole number, 0 or more, not {count!r}.")


@dataclass(frozen=True)
class Rule:
    """Products, shoppers and slots are positions in the problem. No shopper or no slot means all of them."""

    kind: RuleKind
    product: int | None = None
    category: str = ""
    shopper: int | None = None
    slot: int | None = None
    brand: str = ""
    count: int | None = None

    def __post_init__(self) -> None:
        check_rule(self.kind, vars(self))

    @property
    def range(self) -> Range:
        return self.category, self.brand

    def names(self, product: int, category: str, brand: str) -> bool:
        """Whether the rule is about this product, which has this category and brand."""
        matches = {
            "product": self.product == product,
            "category": covers(self.category, category),
            "brand": bool(brand) and self.brand == brand,
        }
        return any(matches[subject] for subject in RULE_KINDS[self.kind].subjects)

    def applies_to(self, shopper: int, slot: int) -> bool:
        return self.shopper in (None, shopper) and self.slot in (None, slot)
