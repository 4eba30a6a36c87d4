"""From a plan with gaps to a feasible one, in plain Python, so that a web request can do it without numba."""

from solvers.repair.complete import complete
from solvers.repair.views import order_views

__all__ = ["complete", "order_views"]
