"""A script: prints the workbook on standard input. Each sheet is a form feed, then its name and rows as JSON lines."""

import io
import json
import resource
import sys
from contextlib import suppress
from datetime import date, time

from python_calamine import CalamineWorkbook, SheetVisibleEnum

_MOST_MEMORY_BYTES = 1_500_000_000  # a few kilobytes of ods can ask for any amount


def main(most_cells: int) -> None:
    with suppress(ValueError, OSError):  # macOS has no such limit
        resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY_BYTES, _MOST_MEMORY_BYTES))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    for name in (each.name for each in book.sheets_metadata if each.visible == SheetVisibleEnum.Visible):
        sheet = book.get_sheet_by_name(name)
        if (most_cells := most_cells - sheet.height * sheet.width) < 0:
            sys.exit(1)
        sys.stdout.write(f"\f{json.dumps(name)}\n")
        for row in sheet.iter_rows() if sheet.height else ():
            sys.stdout.write(json.dumps(row, default=_text) + "\n")


def _text(value: object) -> str:
    return value.isoformat() if isinstance(value, date | time) else str(value)


if __name__ == "__main__":
    main(int(sys.argv[1]))
