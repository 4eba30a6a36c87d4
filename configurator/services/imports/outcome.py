"""What an import will do, or did, as plain values for pages and the API."""

from dataclasses import asdict
from datetime import date
from typing import Any, NamedTuple

from configurator.services.imports.incoming import Change, Incoming
from configurator.tables.faults import MOST_FAULTS, Faults
from configurator.tables.importing.result import Reading

_COUNTS = (
    "added", "changed", "unchanged", "merged", "removed", "replaced", "guest_lines", "new_shoppers", "new_products",
    "suggested_categories", "suggested_families",
)  # fmt: skip
ABOUT_PEOPLE = ("history", "shoppers", "friendships", "preferences")
_LONGEST_TEXT = 1_000  # a product's image may be the picture itself
_EXAMPLES_PER_COLUMN = 3


class Outcome(NamedTuple):
    summary: dict[str, Any]  # counts, which say nothing about any one shopper
    details: dict[str, Any]  # columns, examples and faults, which quote the file

    @property
    def ok(self) -> bool:
        return not self.summary["errors"]


def outcome_of(incoming: Incoming, change: Change) -> Outcome:
    reading = incoming.reading
    unmatched = sum(lines for _, lines in change.unmatched)
    summary = {
        "format": reading.format,
        "rows": reading.data_rows,
        "account": reading.account,
        **{name: getattr(change, name) for name in _COUNTS},
        "skipped": reading.skipped.count + change.skipped.count + unmatched,
        "unmatched": unmatched,
        "errors": reading.errors.count,
    }
    details = {
        "header": reading.header,
        "fields": [
            {"name": field.name, "required": field.required, "column": reading.mapping.get(field.name, "")}
            for field in reading.fields
        ],
        "examples": _examples(reading),
        "questions": sorted(reading.questions),
        "sheets": reading.sheets,
        "errors": _listed(reading.errors),
        "skipped": _listed(reading.skipped, change.skipped),
        "warnings": _listed(reading.warnings, change.warnings),
        "unmatched": [{**item._asdict(), "lines": lines} for item, lines in change.unmatched[:MOST_FAULTS]],
        "charges": [charge._asdict() for charge in change.charges[:MOST_FAULTS]],
        "added": [list(row) for row in change.additions],
        "changed": [{"before": list(old), "after": list(new)} for old, new in change.edits],
    }
    return Outcome(summary, _storable(details))


def _listed(*faults: Faults) -> list[dict[str, Any]]:
    listed = [asdict(fault) for some in faults for fault in some]
    return sorted(listed, key=lambda fault: fault["row"] or 0)[:MOST_FAULTS]


def _examples(reading: Reading) -> list[list[str]]:
    """The first values of each column. In a file about people, a column that is not read may hold anything."""
    is_private, mapped = reading.table in ABOUT_PEOPLE, set(reading.mapping.values())
    return [
        list(dict.fromkeys(filter(str.strip, (row[place] for row in reading.sample))))[:_EXAMPLES_PER_COLUMN]
        if column in mapped or not is_private
        else []
        for place, column in enumerate(reading.header)
    ]


def _storable(value: Any) -> Any:
    """Short, and without what PostgreSQL's JSON refuses."""
    if isinstance(value, dict):
        return {name: _storable(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_storable, value))
    if isinstance(value, str):
        return value[:_LONGEST_TEXT].replace("\0", "").encode(errors="replace").decode()
    return value.isoformat() if isinstance(value, date) else value
