"""The user's answers to what a file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field

DECIMAL_MARKS = (".", ",")
DATE_ORDERS = ("day-first", "month-first", "year-first")


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Whatever is left blank is worked out from the file."""

    mapping: Mapping[str, str] = field(default_factory=dict)  # field: column, over the guess; "" reads no column
    encoding: str = ""
    decimal: str = ""  # one of DECIMAL_MARKS
    date_order: str = ""  # one of DATE_ORDERS
    sheet: str = ""  # a workbook's sheet, or a file in a zip
    header: bool | None = None  # whether the columns have names

    def __post_init__(self) -> None:
        for name, choices in (("decimal", DECIMAL_MARKS), ("date_order", DATE_ORDERS)):
            if getattr(self, name) not in ("", *choices):
                raise ValueError(f"{name} must be {' or '.join(map(repr, choices))}, not {getattr(self, name)!r}.")
