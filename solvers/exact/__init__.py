"""The best possible plan, by the paper's integer program with every extension. For small problems."""

from solvers.exact.solve import LARGEST_PROGRAM, Solution, any_plan, program_size, solve_exactly

__all__ = ["LARGEST_PROGRAM", "Solution", "any_plan", "program_size", "solve_exactly"]
