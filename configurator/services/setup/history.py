"""What shoppers have bought and rated, and how it is packed."""

import json
import math
import struct
from collections.abc import Iterable, Iterator, Mapping
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from configurator.chunking import chunks
from configurator.models import Catalog, Shopper
from configurator.models.imports import History
from configurator.services import bulk
from configurator.tables.rows import HistoryRow

# The stored format of `History.amounts`, oldest line first; NaN is a blank. `History.orders` runs parallel to it.
# Keys are never reused, so the lines of a deleted product are simply passed over.
AMOUNTS = np.dtype([("product", "<i8"), ("quantity", "<f8"), ("rating", "<f8")])
_RECORD = struct.Struct("<qdd")  # one of AMOUNTS


class Line(NamedTuple):
    product: int
    quantity: float | None
    rating: float | None
    date: str
    order: str


def pack(lines: Iterable[Line]) -> tuple[bytes, str]:
    ordered = sorted(lines, key=attrgetter("date"))
    amounts = [  # NumPy is slower over so few records
        _RECORD.pack(product, math.nan if quantity is None else quantity, math.nan if rating is None else rating)
        for product, quantity, rating, _, _ in ordered
    ]
    return b"".join(amounts), bulk.as_json([line[3:] for line in ordered])


def unpack(amounts: bytes | memoryview, orders: str) -> Iterator[Line]:
    for (product, quantity, rating), (date, order) in zip(
        amounts_in(amounts).tolist(), json.loads(orders), strict=True
    ):
        yield Line(product, _or_blank(quantity), _or_blank(rating), date, order)


def amounts_in(packed: bytes | memoryview) -> NDArray[Any]:
    return np.frombuffer(packed, dtype=AMOUNTS)


def dates_in(orders: str) -> list[str]:
    return [date for date, _ in json.loads(orders)]


def rows_of(catalog: Catalog) -> Iterator[HistoryRow]:
    return _rows(catalog.histories.all(), dict(catalog.products.values_list("pk", "code")))


def lines_of(shopper: Shopper, catalog: Catalog) -> list[HistoryRow]:
    return list(_rows(catalog.histories.filter(shopper=shopper), dict(catalog.products.values_list("pk", "code"))))


def _rows(histories: QuerySet[History], codes: Mapping[int, str]) -> Iterator[HistoryRow]:
    for keys in chunks(list(histories.order_by("pk").values_list("pk", flat=True)), 500):
        stored = History.objects.filter(pk__in=keys).order_by("pk").values_list("shopper__code", "amounts", "orders")
        for shopper, amounts, orders in stored:
            for line in unpack(amounts, orders):
                if line.product in codes:
                    yield HistoryRow(shopper or "", codes[line.product], *line[1:])


def _or_blank(number: float) -> float | None:
    return None if math.isnan(number) else number
