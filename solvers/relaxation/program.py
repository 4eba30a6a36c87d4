"""A linear program in the shape that the relaxation takes, built up family by family.

    maximise    Σ gain(i) · z(i)  +  Σ links  weight · min(z(first), z(second))
    subject to  0 ≤ z ≤ 1,   least ≤ Σ z ≤ most in each block,   each row · z ≤ its limit

Some of the z are not free, but sums of others.
"""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from solvers.problem import Floats
from solvers.relaxation.pdhg_kernels import Blocks
from solvers.relaxation.sparse_tables import Integers, look_up


class Registry:
    """Variables, links or rows, in named families. Keys that rise within a family match them up between programs."""

    def __init__(self) -> None:
        self.size = 0
        self._families: dict[Hashable, tuple[int, Integers]] = {}
        self._columns: dict[str, list[NDArray[Any]]] = {}

    def add(self, family: Hashable, keys: Integers, **columns: ArrayLike) -> Integers:
        """Returns the new members' positions."""
        self._families[family] = (self.size, keys)
        for name, column in columns.items():
            self._columns.setdefault(name, []).append(np.broadcast_to(column, keys.shape))
        self.size += len(keys)
        return np.arange(self.size - len(keys), self.size)

    def column(self, name: str, dtype: type = np.float64) -> NDArray[Any]:
        """Not to be written to. It takes the place of its parts, so that a large program holds them only once."""
        self._columns[name] = [np.concatenate(self._columns.get(name, [np.empty(0)]), dtype=dtype, casting="unsafe")]
        return self._columns[name][0]

    def run(self, family: Hashable) -> slice:
        start, keys = self._families.get(family, (0, ()))
        return slice(start, start + len(keys))

    def label(self, values: NDArray[Any]) -> "Labelled":
        return Labelled({name: (keys, values[at : at + len(keys)]) for name, (at, keys) in self._families.items()})

    def carry(self, earlier: "Labelled", defaults: Floats) -> Floats:
        """`defaults`, overwritten with the earlier value of each member that has one."""
        for family, (_, keys) in self._families.items():
            defaults[self.run(family)] = earlier.get(family, keys, defaults[self.run(family)])
        return defaults


@dataclass(frozen=True)
class Labelled:
    """Values by family and key."""

    families: dict[Hashable, tuple[Integers, NDArray[Any]]] = field(default_factory=dict)

    def get(self, family: Hashable, keys: Integers, default: ArrayLike = 0.0) -> NDArray[Any]:
        return look_up(*self.families.get(family, (keys[:0], np.empty(0))), keys, default)


class Entries:
    """A sparse matrix in the making."""

    def __init__(self) -> None:
        self._entries = [(np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64), np.empty(0))]

    def add(self, rows: Integers, variables: Integers, coefficient: ArrayLike = 1.0) -> None:
        """Leaves out the entries whose row or variable is −1."""
        rows, variables, coefficients = np.broadcast_arrays(rows, variables, coefficient)
        real = (rows >= 0) & (variables >= 0)
        self._entries.append((rows[real], variables[real], coefficients[real]))

    def matrix(self, rows: int, variables: int) -> csr_array:
        *places, coefficients = (np.concatenate(column) for column in zip(*self._entries, strict=True))
        return csr_array((coefficients, tuple(places)), shape=(rows, variables))


@dataclass(eq=False)
class Program:
    blocks: Blocks
    variables: Registry  # gain
    links: Registry = field(default_factory=Registry)  # first, second, weight
    rows: Registry = field(default_factory=Registry)  # limit, and scale: about how large the row's price will be
    row_entries: Entries = field(default_factory=Entries)
    totals: Integers = field(default_factory=lambda: np.empty(0, dtype=np.int64))  # the variables that are sums
    sum_entries: Entries = field(default_factory=Entries)  # a row for each variable, empty unless it is a sum

    def add_sums(self, family: Hashable, keys: Integers) -> Integers:
        """Variables that only links may use. Their terms go in `sum_entries`."""
        sums = self.variables.add(family, keys, gain=0.0)
        self.totals = np.append(self.totals, sums)
        return sums


@dataclass(frozen=True, eq=False)
class Formulation:
    """A program, and which of its variables say what the shoppers see."""

    program: Program
    keys: Integers  # for each candidate, shopper · products + product; rising
    views: Integers  # levels by candidates: the variable x, or −1 where it must be 0
    entrants: list[Integers] = field(default_factory=list)  # keys that rows could not be stated without
