"""From the relaxation's fractions to a feasible plan: the paper's AVG and AVG-D."""

from solvers.rounding.multi_start import avg, avg_d, packed

__all__ = ["avg", "avg_d", "packed"]
