"""A retailer's file, as the clean rows of one table."""

import gc
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from configurator.tables import schema
from configurator.tables.faults import Fault, Unreadable
from configurator.tables.fields import Field, fallback_columns, guess_mapping, known_keys
from configurator.tables.files.grid import OnProgress
from configurator.tables.files.packing import Source, source_file, source_name, table_file
from configurator.tables.files.sheet import Sheet, chosen_grids, column_key, find_sheet, open_grids
from configurator.tables.frames.frame import Frame
from configurator.tables.frames.headerless import mapping_by_place, reconsider
from configurator.tables.frames.parsing import Origin, parse, unify_shoppers
from configurator.tables.frames.units import remove_rows_of_units
from configurator.tables.frames.wide import WideFrame, as_matrix, numbered_columns
from configurator.tables.importing.accounting import account_for_rows, tell_unread
from configurator.tables.importing.formats import FORMATS, recognise
from configurator.tables.importing.formats.format import Format
from configurator.tables.importing.result import Reading
from configurator.tables.options import ReadOptions
from configurator.tables.rows import (
    FriendshipRow,
    HistoryRow,
    PreferenceRow,
    ProductRow,
    RuleRow,
    ShopperRow,
    SlotRow,
    columns_of,
)

TABLES: dict[str, Any] = {
    "products": ProductRow,
    "slots": SlotRow,
    "shoppers": ShopperRow,
    "friendships": FriendshipRow,
    "preferences": PreferenceRow,
    "rules": RuleRow,
    "history": HistoryRow,
}

_FIRST_WIDTHS = {"products": 9, "slots": 6, "rules": 5}  # of the tables that have gained columns since
_GUESS_EVERYTHING = ReadOptions()
_SAMPLE_ROWS = 8
_SAMPLE_CHARACTERS = 120
_LOADING_SHARE = 0.7  # of the time that reading takes
_PRIVATE = re.compile(
    r"addr|street|city|zip|post|phone|tel|mobile|card|pay|iban|account|billing|shipping|note|mail|name|company|province|tax|device|employee"
    r"|agent|transaction|meta"
)


def read_table(
    table: str,
    source: Source,
    name: str = "",
    options: ReadOptions = _GUESS_EVERYTHING,
    on_progress: OnProgress | None = None,
    known_shoppers: Iterable[str] = (),
) -> Reading:
    """A bad file raises nothing: its faults are in the reading, with as much as could be made out."""
    reading = Reading(table=table)
    try:
        sheet = _open(source, name, options, reading)
        with collector_paused():
            _read(sheet, reading, options, on_progress, known_shoppers)
    except Unreadable as error:
        reading.refuse(error, source_name(source, name))
    if on_progress:
        on_progress(1.0)
    return reading


def peek_signature(table: str, source: Source, name: str = "", options: ReadOptions = _GUESS_EVERYTHING) -> str:
    """The reading's signature without reading the rows. Blank if the file is unreadable."""
    try:
        return _open(source, name, options, Reading(table=table)).signature
    except Unreadable:
        return ""


@contextmanager
def collector_paused() -> Iterator[None]:
    """Rows hold no cycles, and looking through millions of them for some takes a seventh of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _open(source: Source, name: str, options: ReadOptions, reading: Reading) -> Sheet:
    upload = source_file(source, name).gunzipped()
    if upload.is_zip and not upload.is_workbook:
        reading.sheets = tuple(member.name for member in upload.members())
    file = table_file(upload, reading.table, options.sheet)
    grids = open_grids(file, options, reading)
    if len(reading.sheets) < 2:  # else the choice is among the zip's files
        reading.sheets = tuple(grid.sheet for grid in grids if grid.sheet)
        grids = chosen_grids(grids, options.sheet)
    known = known_keys(field for candidate in FORMATS[reading.table] for field in candidate.fields)
    known |= set(map(column_key, filter(None, options.mapping.values())))
    return find_sheet(file.name, grids, known, options.header, reading)


def _read(
    sheet: Sheet, reading: Reading, options: ReadOptions, on_progress: OnProgress | None, known_shoppers: Iterable[str]
) -> None:
    if reading.table == "friendships" and options.header is None:
        sheet = as_matrix(sheet) or sheet
    kind = recognise(reading.table, sheet, [name for name, column in options.mapping.items() if column])
    reading.format, reading.fields = kind.label, kind.fields
    reading.header, reading.signature = sheet.header, sheet.signature
    reading.mapping = _mapping(kind, sheet, reading, options)
    reading.sample = _sample(kind, sheet, reading)
    if not _is_complete(kind, sheet, reading):
        return
    frame = _frame(kind, sheet, reading)
    frame.load(on_progress and (lambda done: on_progress(done * _LOADING_SHARE)), footers=True)
    if sheet.names:
        tell_unread(frame)
    else:
        reconsider(frame, set(frame.mapping) - set(options.mapping))
    reading.mapping = dict(frame.mapping)
    if sheet.names and not frame.is_ours:
        remove_rows_of_units(frame)
        if kind.split:
            kind.split(frame)
    reading.data_rows = len(frame)
    if not frame.file_rows:
        frame.warn("The table has no rows.")
    parse(frame, Origin.EXPORT if frame.is_ours else Origin.FOREIGN, options)
    unify_shoppers(frame, known_shoppers)
    kind.build(frame, reading)
    reading.account = account_for_rows(frame, reading)


def _frame(kind: Format, sheet: Sheet, reading: Reading) -> Frame:
    reading.is_ours = _is_our_header(sheet.header, reading.table)
    is_wide = kind.split and sheet.names and numbered_columns(sheet.header, reading.mapping)
    former = None
    if reading.table == "products" and kind.has_former_codes:
        former = guess_mapping([Field("code", columns=schema.FORMER_CODE)], sheet.header, {}).get("code", "")
    return (WideFrame if is_wide else kind.frame_type)(
        sheet,
        kind.fields,
        reading.mapping,
        reading,
        is_ours=reading.is_ours,
        fallbacks=fallback_columns(kind.fields, sheet.header, reading.mapping),
        former_column=former,
    )


def _is_our_header(header: tuple[str, ...], table: str) -> bool:
    """That of an export by this release or an earlier one."""
    columns = columns_of(TABLES[table])
    return header == columns[: max(len(header), _FIRST_WIDTHS.get(table, len(columns)))]


def _mapping(kind: Format, sheet: Sheet, report: Reading, options: ReadOptions) -> dict[str, str]:
    """The user's choices, and guesses for the rest."""
    names = [field.name for field in kind.fields]
    columns = {column_key(column): column for column in sheet.header} | {column: column for column in sheet.header}
    chosen = {}
    for name, column in options.mapping.items():
        found = columns.get(column) or columns.get(column_key(column), "")
        if name not in names and (column or name not in [field.name for field in FORMATS[report.table][-1].fields]):
            report.ask("mapping", Fault(f"There is no field {name!r}. Choose from: {', '.join(names)}.", sheet.file))
        elif column and not found:
            report.ask("mapping", Fault(f"There is no column {column!r} to read as {name}.", sheet.file))
        else:
            chosen[name] = found
    if sheet.names:
        evident = kind.by_values(sheet) if kind.by_values else _code_beside_name(kind, sheet)
        evident = {name: column for name, column in evident.items() if column not in chosen.values()}
        header = [name for name in sheet.header if not _counts_items(sheet, name)]
        mapping = guess_mapping(kind.fields, header, evident | chosen, sheet.columns)
        if kind.by_values and kind.frame_type is Frame:
            _tell_placed(kind, sheet, evident, report)
    else:
        places = mapping_by_place(report.table, sheet)
        mapping = {name: column for name, column in places.items() if column not in chosen.values()} | chosen
    return {name: mapping[name] for name in names if mapping.get(name)}


def _counts_items(sheet: Sheet, column: str) -> bool:
    """A column "Items" lists them, or else says how many there are."""
    return column_key(column) in ("items", "products") and "".join(sheet.columns[column]).isdigit()


def _tell_placed(kind: Format, sheet: Sheet, placed: Mapping[str, str], report: Reading) -> None:
    named = guess_mapping(kind.fields, sheet.header, {})
    if guesses := [f"{column} as {name}" for name, column in placed.items() if named.get(name) != column]:
        report.warnings.add(Fault(f"By their order and values, these are read: {', '.join(guesses)}.", sheet.file))


def _code_beside_name(kind: Format, sheet: Sheet) -> dict[str, str]:
    """In "SKU, Product, Price" the column Product holds the name."""
    guess = guess_mapping(kind.fields, sheet.header, {})
    column = guess.get("product", "")
    if column_key(column) != "product" or "name" not in kind.one_of or column_key(guess.get("name", "")) == "name":
        return {}
    others = guess_mapping(kind.fields, [name for name in sheet.header if name != column], {})
    return {"name": column} if "product" in others else {}


def _is_complete(kind: Format, sheet: Sheet, reading: Reading) -> bool:
    missing = [field.name for field in kind.fields if field.required and field.name not in reading.mapping]
    if kind.one_of and not set(kind.one_of) & set(reading.mapping):
        missing.append(kind.one_of[0])
    for name in missing:
        message = f"No column is known to hold the {name}. Map one of these to it: {', '.join(sheet.header[:30])}."
        reading.ask("mapping", Fault(message, sheet.file))
    return "mapping" not in reading.questions


def _sample(kind: Format, sheet: Sheet, reading: Reading) -> list[list[str]]:
    """A preview is stored, so it leaves out the unread columns that may be about a person."""
    mapped = set(reading.mapping.values())
    hidden = [kind.is_private and name not in mapped and bool(_PRIVATE.search(name.lower())) for name in sheet.header]
    return [
        ["" if hide else cell[:_SAMPLE_CHARACTERS].replace("\0", "") for cell, hide in zip(row, hidden, strict=True)]
        for row in sheet.sample[:_SAMPLE_ROWS]
    ]
