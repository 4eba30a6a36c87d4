"""Files in Store Planner's own formats, whose columns go by their own names and no others."""

from collections.abc import Sequence

from configurator.tables.faults import Fault, Report, Unreadable
from configurator.tables.fields import Field, guess_mapping, known_keys
from configurator.tables.files.packing import File
from configurator.tables.files.sheet import Sheet, column_key, find_sheet, open_text
from configurator.tables.frames.frame import Frame
from configurator.tables.frames.parsing import Origin, parse
from configurator.tables.options import ReadOptions


def read_clean(file: File, fields: Sequence[Field], report: Report, *, verbatim: bool) -> Frame | None:
    """A clean CSV file is taken to the letter, and one that a spreadsheet saved is tidied. None if unreadable."""
    try:
        if (opened := open_clean(file, fields, report, verbatim=verbatim)) is None:
            return None
        frame, origin = opened
        frame.load(footers=False)
    except Unreadable as error:
        report.refuse(error, file.name)
        return None
    parse(frame, origin, ReadOptions())
    return frame


def open_clean(file: File, fields: Sequence[Field], report: Report, *, verbatim: bool) -> tuple[Frame, Origin] | None:
    """With its columns found and no row loaded. None if a column is missing."""
    text = open_text(file.gunzipped(), ReadOptions(), report)
    grid = text.grid(",", trim=False)
    names = grid.head[0] if grid.head else []
    is_spaced = len(names) > 1 and all(name.startswith(" ") for name in names[1:])  # typed as "slot, weight"
    if not is_spaced and all(field.name in names for field in fields if field.required):
        origin = Origin.VERBATIM if verbatim else Origin.PROBLEM
        sheet = Sheet(file.name, grid, names, 1, len(names))
        mapping = _exact_mapping(sheet, fields, report)
    else:
        origin = Origin.EXPORT
        named = [Field(field.name) for field in fields]
        sheet = find_sheet(file.name, text.grids(), known_keys(named), True, report)
        mapping = guess_mapping(named, sheet.header, {})
    missing = [field.name for field in fields if field.required and field.name not in mapping]
    for name in missing:
        report.errors.add(Fault("This column is missing.", file.name, sheet.first_row, name))
    return None if missing else (Frame(sheet, fields, mapping, report), origin)


def _exact_mapping(sheet: Sheet, fields: Sequence[Field], report: Report) -> dict[str, str]:
    mapping: dict[str, str] = {}
    names = {field.name for field in fields}
    for written, column in zip(sheet.names, sheet.header, strict=True):
        if written in mapping:
            report.errors.add(Fault("There are two columns of this name.", sheet.file, 1, written))
        elif written in names:
            mapping[written] = column
        elif (meant := column_key(written)) in names:
            report.warnings.add(Fault(f"The column {written!r} is ignored. To use it, name it {meant!r}.", sheet.file))
    return mapping
