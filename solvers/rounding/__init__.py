"""From the relaxation's fractions, or from a plan with gaps, to a feasible plan."""

from solvers.rounding.methods import avg, avg_d
from solvers.rounding.repair import complete
from solvers.rounding.views import order_views

__all__ = ["avg", "avg_d", "complete", "order_views"]
