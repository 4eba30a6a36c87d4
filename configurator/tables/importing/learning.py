"""From a history and a friend list to the tables of a problem, all but its slots."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from configurator.tables.catalog import out_of_stock_where_unpriced
from configurator.tables.importing.matching import match_history
from configurator.tables.importing.result import Reading
from configurator.tables.rows import FriendshipRow, HistoryRow, PreferenceRow, ProductRow, columns_of
from configurator.tables.writing import csv_text
from solvers.learning import (
    GUEST,
    Lines,
    closeness_of,
    days_of,
    friendship_strengths,
    hold_out_accuracy,
    interest_in,
    learn_preferences,
    own_preferences,
    row_of,
)


@dataclass(frozen=True)
class LearnedTables:
    shoppers: list[str]
    has_history: list[bool]
    products: Sequence[ProductRow]
    preferences: csr_array
    friendships: list[FriendshipRow]


def learn_tables(history: Reading, friends: Sequence[FriendshipRow], top: int, *, show_bought: bool) -> LearnedTables:
    """Someone who is only on the friend list is a shopper with no history."""
    rows = sorted(match_history(history, history.products, history.variants).rows, key=lambda row: row.date)
    shoppers = _positions([*(row.shopper for row in history.rows), *(code for row in friends for code in row[:2])])
    pairs = np.array([(shoppers[row.shopper], shoppers[row.friend]) for row in friends], dtype=np.int64).reshape(-1, 2)
    interest = interest_in(_lines(rows, shoppers, _positions(row.product for row in history.products)), pairs)
    accuracy = hold_out_accuracy(interest)
    preferences = learn_preferences(interest, top, show_bought=show_bought, mix=accuracy.mix if accuracy else None)
    strengths = friendship_strengths(pairs[:, 0], closeness_of(pairs, own_preferences(preferences, interest))).tolist()
    friendships = [
        row._replace(strength=learned) if row.strength is None else row
        for row, learned in zip(friends, strengths, strict=True)
    ]
    products = out_of_stock_where_unpriced(history.products)
    return LearnedTables(list(shoppers), interest.has_history.tolist(), products, preferences, friendships)


def write_learned(tables: LearnedTables, folder: Path) -> None:
    sources = ("history" if has_history else "popularity" for has_history in tables.has_history)
    product_columns = columns_of(ProductRow, dated=False)
    files = {
        "shoppers": csv_text(("shopper", "learned_from"), zip(tables.shoppers, sources, strict=True)),
        "products": csv_text(product_columns, (row[: len(product_columns)] for row in tables.products)),
        "preferences": _preference_text(tables),
        "friendships": csv_text(FriendshipRow._fields, tables.friendships),
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, pieces in files.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            file.writelines(pieces)


def _positions(codes: Iterable[str]) -> dict[str, int]:
    return {code: position for position, code in enumerate(filter(None, dict.fromkeys(codes)))}


def _lines(rows: list[HistoryRow], shoppers: dict[str, int], products: dict[str, int]) -> Lines:
    return Lines(
        shoppers=np.array([shoppers.get(row.shopper, GUEST) for row in rows], dtype=np.int64),
        products=np.array([products[row.product] for row in rows], dtype=np.int64),
        quantities=np.array([row.quantity for row in rows], dtype=np.float64),
        ratings=np.array([row.rating for row in rows], dtype=np.float64),
        shape=(len(shoppers), len(products)),
        days=days_of(row.date for row in rows),
    )


def _preference_text(tables: LearnedTables) -> Iterator[str]:
    """There are millions of rows, so each code is quoted just once."""
    yield from csv_text(PreferenceRow._fields, ())
    products = [_cell(row.product) for row in tables.products]
    for position, shopper in enumerate(map(_cell, tables.shoppers)):
        best = zip(*(part.tolist() for part in row_of(tables.preferences, position)), strict=True)
        yield "".join([f"{shopper},{products[product]},{preference:.6f}\r\n" for product, preference in best])


def _cell(code: str) -> str:
    return "".join(csv_text([code], ())).removesuffix("\r\n")
