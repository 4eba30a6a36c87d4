"""Solves a program approximately by PDHG, from where an earlier one left off."""

from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from solvers.problem import Floats
from solvers.relaxation.pdhg_kernels import Links, Rows, Singles, Sums, Variables, iterate
from solvers.relaxation.program import Labelled, Program

_DUAL_PACE = 0.3  # the length of the prices' steps, against that of the variables'
_OVER_RELAXATION = 1.7
_PLAIN_EVERY = 100  # a plain move, the last one too, ends within all bounds and clears away denormal numbers
_OWN_STIFFNESS = 0.05  # keeps the step finite for a variable that nothing pulls at


@dataclass(frozen=True, eq=False)
class Solution:
    block_prices: Floats
    values: Labelled = field(default_factory=Labelled)
    shares: Labelled = field(default_factory=Labelled)
    row_prices: Labelled = field(default_factory=Labelled)


class Dual(NamedTuple):
    block_prices: Floats
    row_prices: Labelled
    earnings: Floats  # of each variable, with its shares of links and less its rows' prices
    rest: float  # the rows' limits at their prices, and the most that variables outside the blocks can earn
    magnitude: float  # of all that was added up, which sets the scale of rounding errors


class Pdhg:
    """The iterates are in single precision, in units of the largest gain or weight, whatever the currency."""

    def __init__(self, program: Program, earlier: Solution) -> None:
        self._program = program
        size = program.variables.size
        self._gains, self._limits = program.variables.column("gain"), program.rows.column("limit")
        self._first, self._second = (program.links.column(end, np.uint32) for end in ("first", "second"))
        self._weights = program.links.column("weight")
        self._row_matrix = program.row_entries.matrix(program.rows.size, size)
        self._row_lengths = abs(self._row_matrix).sum(axis=1)
        self._sum_matrix = program.sum_entries.matrix(size, size)
        self._unit = max(np.abs(self._gains).max(initial=0), self._weights.max(initial=0)) or 1.0

        values = program.variables.carry(earlier.values, np.zeros(size))
        self._sums = self._lay_out_sums()
        self._links = self._lay_out_links(values, earlier)
        self._rows = self._lay_out_rows(earlier)
        self._variables = self._lay_out_variables(values)
        self._blocks = program.blocks._replace(floors=program.blocks.floors / self._unit)
        self._block_prices = np.maximum(earlier.block_prices / self._unit, self._blocks.floors)

    @property
    def work(self) -> int:
        """Of one iteration."""
        return 1 + len(self._gains) + len(self._weights) + self._row_matrix.nnz + self._sum_matrix.nnz

    def run(self, iterations: int, left: int) -> None:
        """Makes this many of the iterations that are `left`."""
        to_follow = np.arange(left - 1, left - 1 - iterations, -1)
        over_relaxations = np.where(to_follow % _PLAIN_EVERY, _OVER_RELAXATION, 1).astype(np.float32)
        iterate(
            self._variables, self._blocks, self._block_prices, self._links, self._rows, self._sums, over_relaxations
        )

    def solution(self) -> Solution:
        program = self._program
        return Solution(
            self._block_prices * self._unit,
            program.variables.label(self._variables.values),
            program.links.label(self._shares()),
            program.rows.label(self._row_prices()),
        )

    def dual(self, *, without: Collection[Hashable] = ()) -> Dual:
        """In double precision, and within the dual's bounds. The rows and variables `without` are left out."""
        row_prices = self._row_prices()
        for family in without:
            row_prices[self._program.rows.run(family)] = 0
        earnings = self._earnings(row_prices)
        for family in without:
            earnings[self._program.variables.run(family)] = 0
        rest = (row_prices * self._limits).sum() + np.maximum(earnings[self._blocks.starts[-1] :], 0).sum()
        priced = row_prices * (np.abs(self._limits) + self._row_lengths)
        magnitude = np.abs(self._gains).sum() + self._weights.sum() + priced.sum()
        labelled = self._program.rows.label(row_prices)
        return Dual(self._block_prices * self._unit, labelled, earnings, float(rest), float(magnitude))

    def earned(self) -> float:
        """An estimate from below of the program's value: the objective, less each row's excess at its price."""
        seen = self._with_sums(self._variables.values.astype(np.float64))
        met = np.minimum(seen[self._first], seen[self._second])
        excess = np.maximum(self._row_matrix @ seen - self._limits, 0)
        return float((self._gains * seen).sum() + (self._weights * met).sum() - (self._row_prices() * excess).sum())

    def _with_sums(self, values: Floats) -> Floats:
        values[self._sums.totals] = 0
        return values + self._sum_matrix @ values

    def _shares(self) -> Floats:
        return np.clip(self._links.shares.astype(np.float64) * self._unit, 0, self._weights)

    def _row_prices(self) -> Floats:
        return np.maximum(self._rows.prices.astype(np.float64) * self._unit, 0)

    def _earnings(self, row_prices: Floats) -> Floats:
        """What each variable earns, with its shares of links and less its rows' prices."""
        shares = self._shares()
        return self._gains + self._at_ends(shares, self._weights - shares) - self._row_matrix.T @ row_prices

    def _at_ends(self, first: Floats, second: Floats) -> Floats:
        """For each variable, the total of what links put at their two ends. A sum hands its total to its terms."""
        size = len(self._gains)
        totals = np.zeros(size) + np.bincount(self._first, first, size) + np.bincount(self._second, second, size)
        if len(self._sums.totals):
            totals += self._sum_matrix.T @ totals
            totals[self._sums.totals] = 0
        return totals

    def _lay_out_sums(self) -> Sums:
        starts, totals = self._sum_matrix.indptr, self._program.totals
        parts = totals, np.append(starts[totals], starts[-1]), self._sum_matrix.indices
        return Sums(*(part.astype(np.uint32) for part in parts))

    def _lay_out_links(self, values: Floats, earlier: Solution) -> Links:
        """A new link's weight starts at the end that was seen less, where it disturbs the earlier solution least."""
        seen = self._with_sums(values)
        fresh = self._weights * np.clip(0.5 + (seen[self._second] - seen[self._first]) / 2, 0, 1)
        shares = self._program.links.carry(earlier.shares, fresh)
        terms = np.maximum(np.diff(self._sum_matrix.indptr), 1)
        steps = _DUAL_PACE * self._weights / (terms[self._first] + terms[self._second])
        return Links(self._single(shares), self._first, self._second, self._single(self._weights), self._single(steps))

    def _lay_out_rows(self, earlier: Solution) -> Rows:
        rows, matrix = self._program.rows, self._row_matrix
        prices = rows.carry(earlier.row_prices, np.zeros(rows.size))
        steps = _DUAL_PACE * rows.column("scale") / np.maximum(self._row_lengths, 1)
        entries = matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data.astype(np.float32)
        return Rows(self._single(prices), *entries, self._limits.astype(np.float32), self._single(steps))

    def _lay_out_variables(self, values: Floats) -> Variables:
        """The more that pulls at a variable, the shorter its step: Pock and Chambolle's diagonal preconditioning."""
        stiffness = self._at_ends(self._weights, self._weights) + _OWN_STIFFNESS * np.abs(self._gains)
        stiffness += abs(self._row_matrix).T @ self._program.rows.column("scale")
        stiffness += 1e-4 * stiffness.mean() if stiffness.any() else self._unit
        steps, slopes = (
            np.reciprocal(self._single(_DUAL_PACE * stiffness)),
            self._single(self._earnings(self._row_prices())),
        )
        return Variables(values.astype(np.float32), self._single(self._gains), steps, slopes, np.empty_like(slopes))

    def _single(self, amounts: Floats) -> Singles:
        return (amounts / self._unit).astype(np.float32)
