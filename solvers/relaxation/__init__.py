"""The linear relaxation: a proved bound on the score, and fractions to round. docs/bound.md has the mathematics."""

from solvers.relaxation.result import Relaxation
from solvers.relaxation.rounds import relax

__all__ = ["Relaxation", "relax"]
