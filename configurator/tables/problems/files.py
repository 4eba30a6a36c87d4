"""A problem as a folder of CSV tables, or a zip of one, and its plan as plan.csv."""

import io
import json
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Any

from configurator.tables import schema
from configurator.tables.faults import BadFile, Fault, Report, Unreadable
from configurator.tables.files.packing import File, Source, folder_files, source_file, source_name
from configurator.tables.frames.frame import Frame, refuse_repeats, rows_of
from configurator.tables.problems.checks import check_problem, tables_of
from configurator.tables.problems.clean_csv import read_clean
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import (
    DAY_COLUMNS,
    FriendshipRow,
    GroupSocialRow,
    PlanRow,
    PreferenceRow,
    ProductRow,
    RuleRow,
    ShopperRow,
    SlotRow,
    SocialRow,
    columns_of,
)
from configurator.tables.writing import csv_bytes
from solvers import InvalidProblem, Settings

_REQUIRED = {
    "products": schema.PRODUCTS,
    "slots": schema.SLOTS,
    "shoppers": schema.SHOPPERS,
    "preferences": schema.PREFERENCES,
}
_TABLES = _REQUIRED | {
    "friendships": schema.FRIENDSHIPS,
    "social": schema.SOCIAL,
    "group_social": schema.GROUP_SOCIAL,
    "rules": schema.RULES,
}
_SETTINGS = "settings.json"
_LARGEST_SETTINGS = 100_000


def read_problem(source: Source, name: str = "", *, verbatim: bool = False) -> tuple[ProblemTables, list[str]]:
    """The problem, and notices of what was assumed. Raises BadFile with the faults of all its files.

    `verbatim` leaves the formula escape on, for a plan that must spell identifiers just as these files do.
    """
    report = Report()
    try:
        files = _problem_folder(folder_files(source))
    except Unreadable as error:
        report.refuse(error, source_name(source, name))
        raise BadFile(report.errors) from error
    frames = _read_frames(files, report, verbatim)
    settings = _read_settings(files.pop(_SETTINGS, None), report)
    check_problem(frames)
    if report.errors:
        raise BadFile(report.errors)
    tables = tables_of(frames, settings)
    ignored = [f"{file} is not a problem file, and is ignored." for file in files if ".csv" in file or ".json" in file]
    return tables, [*report.skipped.lines(), *report.warnings.lines(), *ignored, *tables.catalog.notices]


def write_problem(tables: ProblemTables, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for name, data in _files(tables):
        (folder / name).write_bytes(data)


def problem_zip(tables: ProblemTables) -> bytes:
    """The same problem always gives the same bytes, so a checksum tells whether it has changed."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in _files(tables):
            with archive.open(name, "w") as member:  # writestr() would stamp it with the time
                member.write(data)
    return buffer.getvalue()


def _problem_folder(files: list[File]) -> dict[str, File]:
    """The files by name. A zip may hold them at its top, or in one folder."""
    paths = [(PurePosixPath(file.name), file) for file in files]
    folders = {path.parent for path, _ in paths if path.name.lower().split(".csv")[0] in _REQUIRED}
    if not folders:
        raise Unreadable(f"There is no problem here. It needs {', '.join(f'{name}.csv' for name in _REQUIRED)}.")
    if len(folders) > 1 and PurePosixPath() not in folders:
        raise Unreadable(f"The zip holds several problems ({', '.join(sorted(map(str, folders)))}). Zip one at a time.")
    folder = min(folders, key=lambda folder: len(folder.parts))
    return {path.name: File(path.name, file.opener) for path, file in paths if path.parent == folder}


def _read_frames(files: dict[str, File], report: Report, verbatim: bool) -> dict[str, Frame | None]:
    """Takes the tables out of `files`. An unreadable one is None, and an optional one that is not there is left out."""
    frames: dict[str, Frame | None] = {}
    for name, fields in _TABLES.items():
        file = files.pop(f"{name}.csv", None) or files.pop(f"{name}.csv.gz", None)
        if file is None and name in _REQUIRED:
            report.errors.add(Fault("This file is missing.", f"{name}.csv"))
            frames[name] = None
        elif file is not None and (name in _REQUIRED or not _is_empty(file)):
            undated = [field for field in fields if field.name not in DAY_COLUMNS]
            frames[name] = frame = read_clean(file, undated, report, verbatim=verbatim)
            if frame is not None and len(undated) < len(fields):
                _tell_of_days(frame)
    return frames


def _tell_of_days(frame: Frame) -> None:
    sheet = frame.sheet
    for place, column in enumerate(sheet.header):
        if column in DAY_COLUMNS and any(row[place : place + 1] not in ([], [""]) for row in sheet.sample):
            frame.warn(f"The column {column!r} is ignored: everything in a problem is in force.")


def _is_empty(file: File) -> bool:
    try:
        return not file.gunzipped().start(100).strip()
    except Unreadable:
        return False  # reading it will say why


def _read_settings(file: File | None, report: Report) -> Settings:
    try:
        values = json.loads(file.start(_LARGEST_SETTINGS)) if file else {}
        if not isinstance(values, dict):
            raise InvalidProblem('The settings must be an object, such as {"social_weight": 0.5}.')
    except (ValueError, RecursionError, Unreadable) as error:
        line = getattr(error, "lineno", None)
        report.errors.add(Fault(f"The settings cannot be read. {error}", _SETTINGS, line))
        return Settings()
    valid = {}
    for name, value in values.items():
        try:
            Settings.from_dict({name: value})
            valid[name] = value
        except InvalidProblem as error:
            report.errors.add(Fault(str(error), _SETTINGS))
    return Settings.from_dict(valid)


def _files(tables: ProblemTables) -> Iterator[tuple[str, bytes]]:
    """Empty tables too, so that none is left over from another problem in the same folder."""
    tables = tables.with_flat_names()
    groups = ((row.shopper, "|".join(row.friends), row.product, row.utility) for row in tables.group_social)
    yield "products.csv", _undated_csv(ProductRow, tables.catalog.rows)
    yield "slots.csv", csv_bytes(SlotRow._fields, tables.slots)
    yield "shoppers.csv", csv_bytes(ShopperRow._fields, tables.shoppers)
    yield "preferences.csv", csv_bytes(PreferenceRow._fields, _preference_rows(tables))
    yield "friendships.csv", csv_bytes(FriendshipRow._fields, tables.friendships)
    yield "social.csv", csv_bytes(SocialRow._fields, tables.social)
    yield "group_social.csv", csv_bytes(GroupSocialRow._fields, groups)
    yield "rules.csv", _undated_csv(RuleRow, tables.rules)
    settings = {name: value for name, value in tables.settings.as_dict().items() if value is not None}
    yield _SETTINGS, f"{json.dumps(settings, indent=2)}\n".encode()


def _undated_csv(row_type: Any, rows: Iterable[tuple[Any, ...]]) -> bytes:
    columns = columns_of(row_type, dated=False)
    return csv_bytes(columns, (row[: len(columns)] for row in rows))


def _preference_rows(tables: ProblemTables) -> Iterator[PreferenceRow]:
    entries = tables.preferences.tocoo()
    for shopper, product, preference in zip(
        entries.row.tolist(), entries.col.tolist(), entries.data.tolist(), strict=True
    ):
        yield PreferenceRow(tables.shoppers[shopper].shopper, tables.catalog.codes[product], preference)


def read_plan(source: Source, name: str = "", *, verbatim: bool = False) -> list[PlanRow]:
    """Raises BadFile. `verbatim` is as in `read_problem`."""
    report, rows = Report(), {}
    try:
        if (frame := read_clean(source_file(source, name), schema.PLAN, report, verbatim=verbatim)) is not None:
            rows = rows_of(frame, PlanRow)
            refuse_repeats(frame, ((index, (row.shopper, row.slot, row.view)) for index, row in rows.items()), "slot")
    except Unreadable as error:
        report.refuse(error, source_name(source, name))
    if report.errors:
        raise BadFile(report.errors)
    return list(rows.values())


def plan_csv(rows: Iterable[PlanRow]) -> bytes:
    return csv_bytes(PlanRow._fields, rows)
