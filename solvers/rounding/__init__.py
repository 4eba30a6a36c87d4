"""From the relaxation's fractions, or from a plan with gaps, to a feasible plan."""

from solvers.rounding.repair import complete
from solvers.rounding.views import order_views

__all__ = ["complete", "order_views"]
