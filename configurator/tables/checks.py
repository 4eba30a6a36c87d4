"""A frame's rows, with the checks that hold wherever they come from."""

from collections.abc import Hashable, Iterable
from typing import Any

from configurator.tables.frame import Frame
from configurator.tables.rows import RuleRow


def rows_of(frame: Frame, row_type: Any) -> dict[int, Any]:
    """Each standing row by its index. A blank takes the row type's default."""
    for name, default in row_type._field_defaults.items():
        if default not in (None, ""):
            frame.values[name] = [default if value is None else value for value in frame.column(name)]
    return {index: row for index, row in enumerate(frame.rows(row_type)) if index not in frame.dropped}


def refuse_repeats(frame: Frame, keys: Iterable[tuple[int, Hashable]], name: str) -> None:
    first: dict[Hashable, int] = {}
    for index, key in keys:
        if (earlier := first.setdefault(key, index)) != index:
            frame.error(index, name, f"This is already given in row {frame.row_numbers[earlier]}.")


def without_repeats(frame: Frame, rows: dict[int, Any], key_length: int, name: str) -> dict[int, Any]:
    """A row that comes twice is skipped. One with the same key and other values is an error."""
    first: dict[Hashable, int] = {}
    for index, row in rows.items():
        if (earlier := first.setdefault(row[:key_length], index)) != index:
            number = frame.row_numbers[earlier]
            if row == rows[earlier]:
                frame.skip(index, name, f"This repeats row {number}.")
            else:
                frame.error(index, name, f"This is already given in row {number}, with other values.")
    return {index: rows[index] for index in first.values()}


def check_rules(frame: Frame, rules: dict[int, RuleRow]) -> None:
    """The solver's own check of what each kind of rule needs; any position stands in for a name."""
    from solvers import InvalidProblem, Rule  # with SciPy, which would double the start-up of `convert`

    for index, row in rules.items():
        try:
            Rule(row.rule, product=0 if row.product else None, category=row.category, slot=0 if row.slot else None)
        except InvalidProblem as error:
            frame.error(index, "rule", str(error))
