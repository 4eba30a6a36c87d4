"""The linear relaxation: a proved bound on the score, and fractions to round. docs/bound.md has the mathematics."""

from solvers.relaxation.column_generation import ColumnGeneration, relax
from solvers.relaxation.result import Relaxation

__all__ = ["ColumnGeneration", "Relaxation", "relax"]
