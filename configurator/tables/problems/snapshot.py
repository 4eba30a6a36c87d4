"""The stored form of a run's catalog, problem and plan: zip files of JSON and .npy arrays, never pickle.

Rows are lists in the order of their columns, which the snapshot names. Every later release must read every
earlier VERSION. A catalog keeps its sales' days, and a problem names the day that it is for.

In version 1, a rule on a category did not cover those beneath it.
"""

import io
import json
import zipfile
from collections.abc import Iterable, Sequence
from datetime import date
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from configurator.tables.catalog import CatalogTable
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, GroupSocialRow, ProductRow, RuleRow, ShopperRow, SlotRow, SocialRow
from solvers import Plan, Settings

VERSION = 2

_ROW_TYPES: dict[str, Any] = {
    "slots": SlotRow,
    "shoppers": ShopperRow,
    "friendships": FriendshipRow,
    "social": SocialRow,
    "group_social": GroupSocialRow,
    "rules": RuleRow,
}


class UnknownSnapshotVersion(Exception):
    pass


def pack_catalog(catalog: CatalogTable) -> bytes:
    return _pack({"products": _table(ProductRow._fields, catalog.rows)})


@lru_cache(maxsize=4)
def unpack_catalog(data: bytes) -> CatalogTable:
    contents, _ = _unpack(data)
    return CatalogTable(tuple(map(_with_days, _rows(ProductRow, contents["products"]))))


def pack_problem(tables: ProblemTables) -> bytes:
    """Everything but the catalog, which many problems share."""
    contents = {name: _table(row_type._fields, getattr(tables, name)) for name, row_type in _ROW_TYPES.items()}
    matrix = tables.preferences
    return _pack(
        contents
        | {"settings": tables.settings.as_dict(), "day": tables.day, "flat_categories": tables.flat_categories},
        row_starts=matrix.indptr,
        products=matrix.indices.astype(np.int32),
        preferences=matrix.data,
    )


@lru_cache(maxsize=4)
def unpack_problem(data: bytes, catalog_data: bytes) -> ProblemTables:
    contents, arrays = _unpack(data)
    day = _day(contents.get("day"))
    catalog = unpack_catalog(catalog_data).on(day)
    rows = {name: _rows(row_type, contents[name]) for name, row_type in _ROW_TYPES.items()}
    rows["group_social"] = tuple(row._replace(friends=tuple(row.friends)) for row in rows["group_social"])
    preferences = csr_array(
        (arrays["preferences"], arrays["products"], arrays["row_starts"]),
        shape=(len(rows["shoppers"]), len(catalog.rows)),
    )
    return ProblemTables(
        catalog=catalog,
        preferences=preferences,
        settings=Settings.from_dict(contents["settings"]),
        day=day,
        flat_categories=contents.get("flat_categories", contents["version"] == 1),
        **rows,
    )


def pack_plan(plan: Plan) -> bytes:
    return _pack({}, plan=plan)


def unpack_plan(data: bytes) -> Plan:
    _, arrays = _unpack(data)
    return arrays["plan"]


def _table(columns: Sequence[str], rows: Iterable[tuple[Any, ...]]) -> dict[str, Any]:
    return {"columns": columns, "rows": list(rows)}


def _rows(row_type: Any, table: dict[str, Any]) -> tuple[Any, ...]:
    return tuple(row_type(**dict(zip(table["columns"], row, strict=True))) for row in table["rows"])


def _day(text: Any) -> date | None:
    return date.fromisoformat(text) if text else None


def _with_days(row: ProductRow) -> ProductRow:
    if not (row.sale_from or row.sale_to):
        return row
    return row._replace(sale_from=_day(row.sale_from), sale_to=_day(row.sale_to))


def _pack(contents: dict[str, Any], **arrays: NDArray[Any]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        text = json.dumps({"version": VERSION} | contents, separators=(",", ":"), default=date.isoformat)
        archive.writestr("contents.json", text)
        for name, array in arrays.items():
            with archive.open(f"{name}.npy", "w") as member:
                np.save(member, array, allow_pickle=False)
    return buffer.getvalue()


def _unpack(data: bytes) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        members = dict(archive)
    contents = json.loads(members.pop("contents.json"))
    if contents["version"] > VERSION:
        raise UnknownSnapshotVersion(f"Snapshot version {contents['version']} needs a newer Store Planner.")
    return contents, members
