"""Fills a frame's values from its cells, and reports every cell that cannot be read."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from itertools import chain, repeat
from typing import Any

from configurator.tables.cells.column import Column
from configurator.tables.cells.dates import read_dates, read_days
from configurator.tables.cells.numbers import Numbers, read_plain_numbers
from configurator.tables.cells.text import check_lengths, read_identifiers, read_links, read_texts, read_verbatim, tidy
from configurator.tables.frames.frame import Frame
from configurator.tables.options import ReadOptions

_CURRENCY_OF_A_COLUMN = re.compile(r"[(\[]([A-Z]{3}|[$€£¥])[)\]]")
_MOST_TOLD = 5  # of a column's cells that are left blank
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.[^@\s]+")


class Origin(Enum):
    """Who wrote a file, and so how much in it may be put right."""

    FOREIGN = auto()  # a shop, a spreadsheet or a person
    EXPORT = auto()  # Store Planner, perhaps edited since
    PROBLEM = auto()  # a clean problem file: text is as written, but for the formula escape
    VERBATIM = auto()  # the same, with the escape left on


def parse(frame: Frame, origin: Origin, options: ReadOptions) -> None:
    numbers = _read_numbers(frame, origin, options)
    for name in frame.mapping:
        column = numbers.pop(name, None) or _read_other(frame, name, origin, options)
        _report(frame, name, column)
        frame.values[name] = _values(frame, name, column)


def _values(frame: Frame, name: str, column: Column) -> list[Any]:
    cells, distinct, blank = frame.cells[name], frame.distinct.pop(name), frame.blank(name)
    meanings = column.values | dict.fromkeys(column.errors, blank) if column.errors else column.values
    if frame.fields[name].kind != "identifier":
        return list(map(meanings.get, cells, repeat(blank)))
    if frame.sheet.grid.sheet:
        meanings = {cell: str(cell) for cell in distinct} | meanings  # no StoredNumber may leave here
    return list(map(meanings.get, cells, cells)) if meanings else cells


def _read_other(frame: Frame, name: str, origin: Origin, options: ReadOptions) -> Column:
    cells, field = frame.distinct[name], frame.fields[name]
    kind = field.kind
    if kind == "date":
        return read_dates(cells, options.date_order, field.date_order)
    if kind == "day":
        return read_days(cells, options.date_order, field.date_order)
    if kind == "link":
        return read_links(filter(field.without_ignored, cells), foreign=origin is Origin.FOREIGN)
    if origin in (Origin.FOREIGN, Origin.EXPORT):
        read = read_identifiers if kind == "identifier" else read_texts
        return read(cells, foreign=origin is Origin.FOREIGN)
    column = read_verbatim(cells, escaped=origin is Origin.PROBLEM)
    if kind == "identifier":
        check_lengths(column)
    return column


def _read_numbers(frame: Frame, origin: Origin, options: ReadOptions) -> dict[str, Column]:
    """A column that does not prove its decimal mark follows the file's other columns."""
    columns, spelled = {}, {}
    plain = origin is not Origin.FOREIGN and frame.sheet.grid.separator == "," and not options.decimal
    for name in frame.mapping:
        field = frame.fields[name]
        if field.kind in ("number", "whole"):
            if plain and (column := read_plain_numbers(frame.distinct[name], field)):
                columns[name] = column
            else:
                spelled[name] = Numbers(frame.distinct[name], field, foreign=origin is Origin.FOREIGN)
    _compare_currencies(frame, spelled)
    proved = {numbers.mark for numbers in spelled.values()} - {""}
    shared = proved.pop() if len(proved) == 1 else ""
    for name, numbers in spelled.items():
        mark = options.decimal or numbers.mark or shared
        if not mark and (unsure := numbers.ambiguous) and _points_are_usual(frame, unsure):
            columns[name] = numbers.read(".")
            columns[name].notes[unsure[0]] = (
                "The point is read as a decimal mark. If it groups thousands, choose the comma."
            )
        else:
            columns[name] = numbers.read(mark)
    return columns


def _compare_currencies(frame: Frame, columns: dict[str, Numbers]) -> None:
    price, cost = (
        {*columns[name].currencies, *_CURRENCY_OF_A_COLUMN.findall(frame.mapping[name])} if name in columns else set()
        for name in ("price", "cost")
    )
    if price and cost and price.isdisjoint(cost):
        frame.warn(f"Prices are in {min(price)} and costs in {min(cost)}. The amounts are not converted.")


def _points_are_usual(frame: Frame, cells: list[str]) -> bool:
    """Where the decimal mark is a comma, files are not separated by commas or spaces."""
    return frame.sheet.grid.separator in (",", " ") and all(
        cell.strip(" -").replace(".", "").isdigit() for cell in cells
    )


def _report(frame: Frame, name: str, column: Column) -> None:
    field, cells, report = frame.fields[name], frame.cells[name], frame.report
    if column.question:
        option, cell, message = column.question
        report.ask(option, frame.fault(cells.index(cell), name, message))
    for cell, message in column.notes.items():
        report.warnings.add(frame.fault(cells.index(cell), name, message))
    if field.required:
        looked_at = column.values if field.kind == "identifier" else frame.distinct[name]
        blanks = (cell for cell in looked_at if column.values.get(cell, "") == "")
        column.errors = dict.fromkeys(blanks, f"The {name} is missing.") | column.errors
    column.errors |= column.skipped
    if not column.errors:
        return
    faulty = [(index, column.errors[cell]) for index, cell in enumerate(cells) if cell in column.errors]
    if field.dispensable and not (frame.is_ours and name.startswith("sale_")):  # our own sales are meant
        for index, message in faulty[:_MOST_TOLD]:
            report.warnings.add(frame.fault(index, name, f"{message} It is left blank."))
        if len(faulty) > _MOST_TOLD:
            frame.warn(f"More cells of {frame.mapping[name]} are left blank likewise: {len(faulty) - _MOST_TOLD:,}.")
        return
    for index, message in faulty:
        (frame.skip if cells[index] in column.skipped else frame.error)(index, name, message)


def unify_shoppers(frame: Frame, known_shoppers: Iterable[str]) -> None:
    """An address takes the spelling that is known already, or else its first in the file."""
    columns = [name for name in ("shopper", "guest", "friend") if name in frame.values]
    codes = dict.fromkeys(chain.from_iterable(frame.values[name] for name in columns))
    known = dict.fromkeys(known_shoppers if codes else ())
    emails = list(filter(_EMAIL.fullmatch, codes))
    spellings: dict[str, str] = {}
    for code in known if frame.is_ours else chain(known, emails):  # our own export means each code that it has
        spellings.setdefault(code.lower(), code)
    respelled = {
        email: usual
        for email in emails
        if email not in known and (usual := spellings.get(email.lower(), email)) != email
    }
    if respelled:
        email, usual = next(iter(respelled.items()))
        frame.warn(f"Emails that differ only in capitals are one shopper: {email!r} is read as {usual!r}.")
    if not frame.is_ours:  # the first release stored O&#39;Neill as written
        respelled |= {code: old for old in known if ("&" in old or "_x" in old) and (code := tidy(old)) not in known}
    for name in columns if respelled else ():
        frame.values[name] = list(map(respelled.get, frame.values[name], frame.values[name]))
