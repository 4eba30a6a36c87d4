"""Merchandising rules."""

from dataclasses import dataclass
from typing import Literal

from solvers.errors import InvalidProblem

RuleKind = Literal["pin", "hide", "only"]


@dataclass(frozen=True)
class Rule:
    """Products, shoppers and slots are positions in the problem. No shopper or no slot means all of them."""

    kind: RuleKind
    product: int | None = None
    category: str = ""
    shopper: int | None = None
    slot: int | None = None

    def __post_init__(self) -> None:
        if self.kind not in ("pin", "hide", "only"):
            raise InvalidProblem(f"A rule is pin, hide or only, not {self.kind!r}.")
        if self.kind == "pin" and (self.product is None or self.slot is None):
            raise InvalidProblem("A pin needs a product and a slot.")
        if self.kind == "hide" and self.product is None and not self.category:
            raise InvalidProblem("A hide rule needs a product or a category.")
        if self.kind == "only" and not self.category:
            raise InvalidProblem("An only rule needs a category.")

    def applies_to(self, shopper: int, slot: int) -> bool:
        return self.shopper in (None, shopper) and self.slot in (None, slot)
