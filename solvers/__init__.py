"""The mathematics of Store Planner: arrays in, arrays out. `__all__` is the public interface."""

from solvers.constraints import violations
from solvers.errors import InvalidProblem, NoPlanExists, NoPlanFound, PlanningError, ProblemTooLarge
from solvers.plan import EMPTY, History, Plan
from solvers.plan import empty_plan as empty_plan
from solvers.plan import shown as shown
from solvers.problem import Floats as Floats
from solvers.problem import Problem
from solvers.result import Progress, Result
from solvers.rules import Rule
from solvers.score import score
from solvers.settings import METHODS, Settings
from solvers.settings import Effort as Effort
from solvers.solve import solve, warm_up

__all__ = [
    "EMPTY",
    "METHODS",
    "History",
    "InvalidProblem",
    "NoPlanExists",
    "NoPlanFound",
    "Plan",
    "PlanningError",
    "Problem",
    "ProblemTooLarge",
    "Progress",
    "Result",
    "Rule",
    "Settings",
    "score",
    "solve",
    "violations",
    "warm_up",
]
