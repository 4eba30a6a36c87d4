"""What every format of catalog shares."""

from collections.abc import Iterable, Sequence

from configurator.tables.frames.frame import Frame, without_repeats
from configurator.tables.importing.result import Reading
from configurator.tables.rows import ProductRow
from configurator.tables.variants import Family

NO_PARENT = "This variant's parent is not in the file."
_NEVER_SHOWN = "are kept with stock 0, so no plan shows them"


def fill_catalog(frame: Frame, reading: Reading, families: Sequence[Family], code_field: str) -> None:
    rows = without_repeats(frame, {family.index: family.folded() for family in families}, 1, code_field)
    fill_products(frame, reading, list(rows.values()))
    reading.row_numbers = [frame.row_numbers[index] for index in rows]
    reading.variants = {family.parent.product: family.variants for family in families if family.index in rows}
    reading.columns = tuple(name for name in ProductRow._fields if name == "product" or name in frame)
    if withdrawn := sum(family.withdrawn for family in families):
        frame.warn(f"Draft, archived or disabled products {_NEVER_SHOWN}: {withdrawn:,}.")


def fill_products(frame: Frame, reading: Reading, rows: list[ProductRow]) -> None:
    """Among products with prices, one without would be planned at a value of 1, which means nothing."""
    unpriced = {row.product: row.stock for row in rows if row.price is None and row.value is None}
    if 0 < len(unpriced) < len(rows):
        frame.warn(f"Products with neither price nor value {_NEVER_SHOWN}: {len(unpriced):,}.")
        reading.stated_stock = unpriced
    reading.rows = [row._replace(stock=0.0) if row.product in reading.stated_stock else row for row in rows]


def is_no(text: str) -> bool:
    return text.lower() in ("0", "0.0", "false", "no", "falsch", "faux", "falso")


def deepest(paths: Iterable[Sequence[str]]) -> str:
    """A product has one category here: the first of its most specific ones."""
    return " > ".join(step.strip() for step in max(paths, key=len))
