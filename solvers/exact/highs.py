"""Hands a program to HiGHS, and reads back what it really found.

PuLP calls every stopped run optimal and ignores a start, so it only builds the model, and HiGHS is asked directly.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from highspy import HighsModelStatus, SolutionStatus
from pulp import HiGHS, LpAffineExpression

from solvers.control import Control
from solvers.exact.program import Program
from solvers.plan import Plan

STAGE = "Searching for the best possible plan"
_LARGEST_COEFFICIENT = 1000.0  # HiGHS's tolerances are absolute, and prices come in any currency
_REPORT_EVERY = 0.25  # seconds, while nothing changes
_FEWEST_ROUNDS = 5  # the first few only solve the linear program
_NODES_IN_A_ROUND = 8  # so many nodes of branching cost about as much as a round of cuts
_LEAN_SEARCH = {  # the relaxation is tight, so plain branching ends long before these aids pay for themselves
    "mip_allow_restart": False,
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pool_soft_limit": 10,
    "mip_pscost_minreliable": 0,
}


class Finding(NamedTuple):
    plan: Plan | None
    bound: float
    proved: bool  # the plan is the best, or with no plan, there is none


def run(program: Program, control: Control, start: Plan | None, work_limit: int | None) -> Finding:
    scale = float(max(map(abs, program.gains.values()), default=0) or 1) / _LARGEST_COEFFICIENT
    highs = _load(program, scale)
    if start is not None:
        chosen = {x.index: product in start[shopper, slot] for shopper, slot, product, x in program.views()}
        highs.setSolution(len(chosen), np.array(list(chosen), np.int32), np.array(list(chosen.values()), float))
    if control.should_stop():
        return Finding(None, math.inf, proved=False)
    if control.seconds_left is not None:
        highs.setOptionValue("time_limit", control.seconds_left)
    rounds = math.inf
    if work_limit is not None:  # a round takes time roughly in proportion to the rows times the cells
        rounds = max(work_limit / max(highs.getNumRow() * len(program.primary), 1), _FEWEST_ROUNDS)
        highs.setOptionValue("mip_max_nodes", math.ceil(_NODES_IN_A_ROUND * rounds))
    highs.cbMipInterrupt.subscribe(_Watcher(control, scale, rounds, reports=any(program.gains.values())))
    highs.run()

    status, info = highs.getModelStatus(), highs.getInfo()
    if status in (HighsModelStatus.kInfeasible, HighsModelStatus.kUnboundedOrInfeasible):
        return Finding(None, -math.inf, proved=True)
    control.should_stop()  # notes it if the time ran out
    feasible = info.primal_solution_status == SolutionStatus.kSolutionStatusFeasible
    plan = program.read_plan(highs.getSolution().col_value) if feasible else None
    ran = info.mip_node_count >= 0 and math.isfinite(info.mip_dual_bound)
    bound = -info.mip_dual_bound * scale if ran else math.inf
    return Finding(plan, bound, proved=feasible and status == HighsModelStatus.kOptimal)


def _load(program: Program, scale: float) -> Any:
    program.variable()  # a visit that is over has no other, and HiGHS does not judge an empty model
    program.model.setObjective(LpAffineExpression({x: float(gain) / scale for x, gain in program.gains.items()}))
    solver = HiGHS(msg=False, gapRel=0, gapAbs=1e-7, parallel="off", **_LEAN_SEARCH)
    solver.createAndConfigureSolver(program.model)
    solver.buildSolverModel(program.model)
    return program.model.solverModel


class _Watcher:
    """Called by HiGHS after each round of cuts, and as it branches. Its figures are the score's negated."""

    def __init__(self, control: Control, scale: float, rounds: float, *, reports: bool) -> None:
        self._control, self._scale, self._reports = control, scale, reports
        self._rounds_left = rounds
        self._reported, self._next_report = (math.inf, -math.inf), 0.0

    def __call__(self, event: Any) -> None:
        control, figures = self._control, (event.data_out.mip_primal_bound, event.data_out.mip_dual_bound)
        if self._reports and (figures != self._reported or control.seconds >= self._next_report):
            self._reported, self._next_report = figures, control.seconds + _REPORT_EVERY
            score, bound = (-figure * self._scale if math.isfinite(figure) else None for figure in figures)
            spent = control.seconds / control.time_limit if control.time_limit else 0.0
            control.report(STAGE, min(0.99, max(spent, 1 - 1 / (1 + control.seconds / 30))), score=score, bound=bound)
        nodes = event.data_out.mip_node_count
        self._rounds_left -= nodes == 0
        if control.should_stop() or self._rounds_left < nodes / _NODES_IN_A_ROUND:
            event.interrupt()
