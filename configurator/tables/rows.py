"""The clean rows of each table. Identifiers are text, and blank text is ""."""

from collections.abc import Mapping
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:  # reading a file should not wait for SciPy to load
    from solvers.rules import RuleKind

DAY_COLUMNS = ("sale_from", "sale_to", "from", "to")  # a store's tables have them, last; a problem is for one day
COLUMN_NAMES = {"first_day": "from", "last_day": "to"}  # `from` cannot name a field


def columns_of(row_type: Any, *, dated: bool = True) -> tuple[str, ...]:
    columns = (COLUMN_NAMES.get(name, name) for name in row_type._fields)
    return tuple(column for column in columns if dated or column not in DAY_COLUMNS)


def is_within(day: date, first: date | None, last: date | None) -> bool:
    return (first or day) <= day <= (last or day)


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
    family: str = ""  # of near substitutes
    brand: str = ""
    sale_price: float | None = None
    url: str = ""
    sale_from: date | None = None
    sale_to: date | None = None

    @property
    def selling_price(self) -> float | None:
        return self.price if self.price is None or self.sale_price is None else self.sale_price

    def on(self, day: date) -> "ProductRow":
        """With its sale price only if that is in force on the day, and with no days."""
        if not (self.sale_from or self.sale_to):
            return self
        sale_price = self.sale_price if is_within(day, self.sale_from, self.sale_to) else None
        return self._replace(sale_price=sale_price, sale_from=None, sale_to=None)


class SlotRow(NamedTuple):
    slot: str
    weight: float = 1.0
    aisle: str = ""
    x: float | None = None
    y: float | None = None
    level: int | None = None  # the shelf level, counted from the floor
    section: str = ""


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
    brand: str = ""
    count: int | None = None  # type: ignore[assignment]  # the column's name hides tuple.count
    first_day: date | None = None
    last_day: date | None = None

    def holds_on(self, day: date) -> bool:
        return is_within(day, self.first_day, self.last_day)

    def undated(self) -> "RuleRow":
        return self._replace(first_day=None, last_day=None)

    def fields(self, **keys: Mapping[str, int]) -> dict[str, Any]:
        """Those of a solver's or a stored rule. Each column named in `keys` has its code looked up there."""
        cells = {name: cell for name, cell in self._asdict().items() if cell or name not in COLUMN_NAMES}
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
