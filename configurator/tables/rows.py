"""The clean rows of each table. Field names are the column names; identifiers are text, and blank text is ""."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:  # reading a file should not wait for SciPy to load
    from solvers.rules import RuleKind


class ProductRow(NamedTuple):
    product: str
    name: str = ""
    category: str = ""
    price: float | None = None
    cost: float | None = None
    value: float | None = None
    stock: float | None = None
    capacity: int | None = None
    image: str = ""


class SlotRow(NamedTuple):
    slot: str
    weight: float = 1.0
    aisle: str = ""
    x: float | None = None
    y: float | None = None
    level: int | None = None  # the shelf level, counted from the floor


class ShopperRow(NamedTuple):
    shopper: str
    name: str = ""


class FriendshipRow(NamedTuple):
    shopper: str
    friend: str
    strength: float | None = None  # not given: 1 in a problem, and open to learning in a store


class PreferenceRow(NamedTuple):
    shopper: str
    product: str
    preference: float


class SocialRow(NamedTuple):
    shopper: str
    friend: str
    product: str
    utility: float


class GroupSocialRow(NamedTuple):
    shopper: str
    friends: tuple[str, ...]
    product: str
    utility: float


RULE_CODES = ("product", "shopper", "slot")  # the columns of a rule that name something by its code


class RuleRow(NamedTuple):
    rule: "RuleKind"
    product: str = ""
    category: str = ""
    shopper: str = ""
    slot: str = ""

    def fields(self, **keys: Mapping[str, int]) -> dict[str, Any]:
        """Those of a solver's or a stored rule. Each column named in `keys` has its code looked up there."""
        cells = self._asdict()
        found = {name: by_code[cells[name]] if cells[name] else None for name, by_code in keys.items()}
        return {"kind": cells.pop("rule")} | cells | found


class HistoryRow(NamedTuple):
    shopper: str  # blank for a guest
    product: str
    quantity: float | None = None
    rating: float | None = None
    date: str = ""  # ISO 8601
    order: str = ""


class PlanRow(NamedTuple):
    shopper: str
    slot: str
    product: str
    view: int = 0
