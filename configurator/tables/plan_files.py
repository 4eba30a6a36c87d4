"""plan.csv."""

from collections.abc import Iterable

from configurator.tables import schema
from configurator.tables.checks import refuse_repeats, rows_of
from configurator.tables.clean_files import read_clean
from configurator.tables.faults import BadFile, Report, Unreadable
from configurator.tables.files.packing import Source, source_file, source_name
from configurator.tables.rows import PlanRow
from configurator.tables.writing import csv_bytes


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
