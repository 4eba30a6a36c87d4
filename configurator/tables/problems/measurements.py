"""The tables of exposures and of visits. They are read straight into arrays, since they run to millions of rows."""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from configurator.tables.faults import BadFile, Fault, Report, Unreadable
from configurator.tables.fields import Field
from configurator.tables.files.packing import Source, source_file, source_name
from configurator.tables.frames.frame import Frame
from configurator.tables.problems.clean_csv import open_clean
from configurator.tables.writing import unescape
from solvers import Floats
from solvers.measuring import Exposures

_ROUNDING = 1e-6  # a mean of preferences may come out just above 1

EXPOSURES = (
    *(Field(name, "identifier", required=True) for name in ("visit", "group", "shopper", "slot")),
    Field("product", "identifier"),
    Field("layout", "identifier"),
    Field("shuffled", "whole", least=0, most=1),
    Field("preference", "number", required=True, least=0, most=1),
    Field("social", "number", required=True),
    Field("planned_social", "number", required=True),
    Field("friends_preference", "number", required=True, least=0, most=1),
    Field("bought", "whole", required=True, least=0, most=1),
)
VISITS = (
    Field("group", "identifier", required=True),
    Field("arm", "identifier", required=True),
    Field("profit", "number", required=True),
)
_MAY_BE_BLANK = ("group", "friends_preference")  # for a party that walked in, and a shopper with no friend there
_FLAGS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}


class Visits(NamedTuple):
    """The arguments of `compare_arms`."""

    names: list[str]
    arm: NDArray[np.int64]
    group: NDArray[np.int64]
    profit: Floats


@dataclass(frozen=True)
class _Table:
    columns: dict[str, NDArray[Any]]  # codes are numbered in the order that they come
    codes: dict[str, list[str]]
    notices: list[str]


def read_exposures(source: Source) -> tuple[Exposures, list[str]]:
    """With notices of what was assumed. Raises BadFile."""
    table = _read(source, [field for field in EXPOSURES if field.name != "product"])
    columns, slots = table.columns, table.codes["slot"]
    layouts = table.codes.get("layout", [""])
    places, slot = np.unique(columns.get("layout", 0) * len(slots) + columns["slot"], return_inverse=True)
    visit = _numbered_pairs(columns["group"], columns["visit"])
    views = _numbered_pairs(_numbered_pairs(visit, columns["shopper"]), slot)
    if repeats := len(views) - 1 - int(views.max(initial=-1)):
        table.notices.append(f"Rows that repeat a visit, shopper and slot are each counted: {repeats:,}.")
    friends = columns["friends_preference"]
    exposures = Exposures(
        slot_names=[(layouts[place // len(slots)], slots[place % len(slots)]) for place in places.tolist()],
        visit=visit,
        group=_groups(table, visit),
        slot=slot,
        friends_preference=np.where(np.isnan(friends), columns["preference"], friends),
        shuffled=columns["shuffled"] > 0 if "shuffled" in columns else None,
        **{n: columns[n] for n in ("preference", "social", "planned_social", "bought")},
    )
    return exposures, table.notices


def read_visits(source: Source) -> tuple[Visits, list[str]]:
    """With notices of what was assumed. Raises BadFile."""
    table = _read(source, VISITS)
    arm, profit = table.columns["arm"], table.columns["profit"]
    return Visits(table.codes["arm"], arm, _groups(table, np.arange(len(arm))), profit), table.notices


def _groups(table: _Table, visit: NDArray[np.int64]) -> NDArray[np.int64]:
    group, codes = table.columns["group"], table.codes["group"]
    if "" not in codes:
        return group
    is_blank = group == codes.index("")
    table.notices.append(f"Visits without a group each count as one of their own: {len(np.unique(visit[is_blank])):,}.")
    return np.where(is_blank, len(codes) + visit, group)


def _numbered_pairs(first: NDArray[np.int64], second: NDArray[np.int64]) -> NDArray[np.int64]:
    return np.unique(first * (second.max(initial=0) + 1) + second, return_inverse=True)[1]


def _read(source: Source, fields: Sequence[Field]) -> _Table:
    report = Report()
    try:
        if opened := open_clean(source_file(source), fields, report, verbatim=False):
            table = _load(opened[0])
    except Unreadable as error:
        report.refuse(error, source_name(source, ""))
    if report.errors:
        raise BadFile(report.errors)
    return table


def _load(frame: Frame) -> _Table:
    fields = [frame.fields[name] for name in frame.mapping]
    numbering: dict[str, dict[str, int]] = {field.name: {} for field in fields if field.kind == "identifier"}
    parts: dict[str, list[NDArray[Any]]] = {
        f.name: [np.empty(0, int if f.name in numbering else float)] for f in fields
    }
    for chunk in filter(None, frame.data_chunks(None)):
        columns = list(zip(*chunk, strict=False))
        for field in fields:
            cells = columns[frame.sheet.header.index(frame.mapping[field.name])]
            known = numbering.get(field.name)
            parts[field.name].append(
                _numbers(frame, field, cells) if known is None else _codes(frame, field, cells, known)
            )
    return _Table(
        {name: np.concatenate(parts.pop(name)) for name in list(parts)},
        {name: list(map(unescape, known)) for name, known in numbering.items()},
        [*frame.report.skipped.lines(), *frame.report.warnings.lines()],
    )


def _codes(frame: Frame, field: Field, cells: Sequence[str], known: dict[str, int]) -> NDArray[np.int64]:
    numbers = {cell: known.setdefault(cell.strip(), len(known)) for cell in dict.fromkeys(cells)}
    codes = np.fromiter(map(numbers.__getitem__, cells), np.int64, len(cells))
    if field.required and field.name not in _MAY_BE_BLANK and "" in known:
        _refuse(frame, field, cells, codes == known[""], "")
    return codes


def _numbers(frame: Frame, field: Field, cells: Sequence[str]) -> Floats:
    try:
        numbers = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        numbers = np.array([_number(cell, field, frame.sheet.grid.separator) for cell in cells])
    if field.kind == "whole":
        is_sound, expected = (numbers == 0) | (numbers == 1), "0 or 1"
    else:
        is_sound = (numbers >= field.least - _ROUNDING) & (numbers <= field.most + _ROUNDING)
        expected = "a number from 0 to 1" if field.most == 1 else "a number"
    if field.name in _MAY_BE_BLANK and not is_sound.all():
        is_sound |= [not cell.strip() for cell in cells]
    _refuse(frame, field, cells, ~is_sound, f"This must be {expected}.")
    return numbers


def _number(cell: str, field: Field, separator: str) -> float:
    """As a spreadsheet may have saved it."""
    text = cell.strip().lower()
    with suppress(ValueError):
        return float(text if separator == "," else text.replace(",", "."))
    if not text and not field.required:
        return 0.0
    return _FLAGS.get(text, math.nan) if field.kind == "whole" else math.nan


def _refuse(frame: Frame, field: Field, cells: Sequence[str], faulty: NDArray[np.bool_], message: str) -> None:
    """`cells` are of the rows that were read last."""
    for at in np.flatnonzero(faulty).tolist():
        why, row = message if cells[at].strip() else f"The {field.name} is missing.", frame.row_numbers[at - len(cells)]
        frame.report.errors.add(Fault(why, frame.sheet.file, row, frame.mapping[field.name], cells[at]))
