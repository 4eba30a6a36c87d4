"""Managers know products and shoppers by name, so the messages that they read use names and not codes."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import ProductRow, ShopperRow
from solvers import Problem


def named_problem(tables: ProblemTables) -> Problem:
    """The same problem, with everything in the same position."""
    return replace(tables.problem, products=_names(tables.catalog.rows), shoppers=_names(tables.shoppers))


def _names(rows: Sequence[ProductRow] | Sequence[ShopperRow]) -> list[str]:
    """The code stands in where a name is missing or would be ambiguous."""
    uses = Counter(word for row in rows for word in row[:2])
    return [row.name if row.name and uses[row.name] == 1 else row[0] for row in rows]
