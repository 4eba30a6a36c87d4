"""Reading a finished plan: its terms, profit, metrics and reasons."""

from solvers.analysis.explanations import explain
from solvers.analysis.plan_metrics import metrics, subgroups
from solvers.analysis.profit import Line, Uplift, expected_profit, profit_per_point, uplift
from solvers.score import terms

__all__ = [
    "Line",
    "Uplift",
    "expected_profit",
    "explain",
    "metrics",
    "profit_per_point",
    "subgroups",
    "terms",
    "uplift",
]
