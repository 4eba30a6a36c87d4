"""Whether a problem's tables fit together, and the problem that they make."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from configurator.tables.catalog import CatalogTable, with_parents
from configurator.tables.faults import Fault
from configurator.tables.frames.frame import Frame, check_rules, refuse_repeats, rows_of
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, GroupSocialRow, ProductRow, RuleRow, ShopperRow, SlotRow, SocialRow
from solvers import Settings

Frames = Mapping[str, Frame | None]  # None is a table that could not be read: what refers to it is not checked

_LISTED_IN = {"product": "products", "slot": "slots", "shopper": "shoppers", "friend": "shoppers"}
_KEYS = {
    "products": ("product",),
    "slots": ("slot",),
    "shoppers": ("shopper",),
    "preferences": ("shopper", "product"),
    "friendships": ("shopper", "friend"),
    "social": ("shopper", "friend", "product"),
    "group_social": ("shopper", "friends", "product"),
}


def check_problem(frames: Frames) -> None:
    readable = {table: frame for table, frame in frames.items() if frame is not None}
    if "group_social" in readable:
        values = readable["group_social"].values
        values["friends"] = [tuple(sorted(set(friends.split("|")))) for friends in values["friends"]]
    listed = {table: set(readable[table].values[_KEYS[table][0]]) for table in set(_LISTED_IN.values()) & set(readable)}
    for table, frame in readable.items():
        if table not in _LISTED_IN.values():
            _check_references(frame, listed)
        elif not len(frame):
            frame.report.errors.add(Fault(f"There are no {table}. Add at least one.", frame.sheet.file))
        if table in _KEYS:
            _check_keys(frame, _KEYS[table])
    if "friendships" in readable or "friendships" not in frames:
        _check_friends(readable)
    if "rules" in readable:
        check_rules(readable["rules"], rows_of(readable["rules"], RuleRow))
        if "products" in readable:
            _check_subjects(readable["rules"], readable["products"])


def tables_of(frames: Frames, settings: Settings) -> ProblemTables:
    def rows(table: str, row_type: Any) -> tuple[Any, ...]:
        frame = frames.get(table)
        return () if frame is None else tuple(rows_of(frame, row_type).values())

    catalog, shoppers = CatalogTable(rows("products", ProductRow)), rows("shoppers", ShopperRow)
    preferences = frames["preferences"]
    assert preferences is not None
    return ProblemTables(
        catalog=catalog,
        slots=rows("slots", SlotRow),
        shoppers=shoppers,
        preferences=_matrix(preferences, {row.shopper: at for at, row in enumerate(shoppers)}, catalog.positions),
        friendships=rows("friendships", FriendshipRow),
        social=rows("social", SocialRow),
        group_social=rows("group_social", GroupSocialRow),
        rules=rows("rules", RuleRow),
        settings=settings,
    )


def _matrix(frame: Frame, shoppers: dict[str, int], products: dict[str, int]) -> csr_array:
    positions = tuple(
        np.fromiter(map(known.__getitem__, frame.values[name]), dtype=np.int32)
        for name, known in (("shopper", shoppers), ("product", products))
    )
    preferences = np.array(frame.values["preference"], dtype=np.float64)
    return csr_array((preferences, positions), shape=(len(shoppers), len(products)))


def _check_references(frame: Frame, listed: dict[str, set[str]]) -> None:
    for name, table in _LISTED_IN.items():
        if name in frame and table in listed and (unknown := set(frame.values[name]) - listed[table] - {""}):
            for index, code in enumerate(frame.values[name]):
                if code in unknown:
                    frame.error(index, name, f"This is not in {table}.csv.")


def _check_keys(frame: Frame, names: tuple[str, ...]) -> None:
    hashes = np.fromiter(map(hash, zip(*(frame.values[name] for name in names), strict=True)), dtype=np.int64)
    hashes.sort()
    if (hashes[1:] == hashes[:-1]).any():  # far quicker than the search, which few files need
        refuse_repeats(frame, ((row[0], row[1:]) for row in frame.tuples(*names)), names[-1])


def _check_friends(frames: dict[str, Frame]) -> None:
    pairs = set()
    if (friendships := frames.get("friendships")) is not None:
        pairs = set(zip(friendships.values["shopper"], friendships.values["friend"], strict=True))
        for index, shopper, friend in friendships.tuples("shopper", "friend"):
            if shopper == friend:
                friendships.error(index, "friend", "A shopper cannot be their own friend.")
    for table, name in (("social", "friend"), ("group_social", "friends")):
        for index, shopper, company in frames[table].tuples("shopper", name) if table in frames else ():
            for friend in company if name == "friends" else [company]:
                if (shopper, friend) not in pairs:
                    frames[table].error(index, name, f"friendships.csv has no row from {shopper} to {friend}.")


def _check_subjects(rules: Frame, products: Frame) -> None:
    categories, brands = with_parents(products.column("category")), set(products.column("brand"))
    for index, category, brand in rules.tuples("category", "brand"):
        if brand and brand not in brands:
            rules.report.warnings.add(rules.fault(index, "brand", "No product is of this brand."))
        if category and category not in categories:
            rules.report.warnings.add(rules.fault(index, "category", "No product is in this category."))
