"""The worker's side of a run: from its snapshot to its plan."""

from contextlib import suppress
from time import monotonic
from typing import Any, cast

import solvers
from configurator.models import Layout, Run, RunInputs, RunPlan, ShoppingGroup
from configurator.models.jobs import Queue
from configurator.services import limits, naming, snapshots
from configurator.services.errors import Refused
from configurator.services.planning import batches, publishing, runs
from configurator.services.reports import figures
from configurator.services.setup import relaxations
from configurator.services.workers import jobs
from configurator.tables.problems import snapshot
from configurator.tables.problems.tables import ProblemTables
from solvers import Effort
from solvers.conflicts import conflicts

_MOST_CONFLICTS = 10
_MOST_TRACE_POINTS = 200


def perform(run_id: int) -> None:
    jobs.perform(Run, run_id, _plan)


class _Trace:
    """The best score and the bound as the run goes, thinned so that a long run stores no more than a short one."""

    def __init__(self, claim: jobs.Claim) -> None:
        self._claim = claim
        self.points: list[tuple[float, float | None, float | None]] = []

    def add(self, seconds: float, score: float | None, bound: float | None) -> None:
        if (score, bound) != (self.points[-1][1:] if self.points else (None, None)):
            kept = self.points[::2] if len(self.points) >= _MOST_TRACE_POINTS else self.points
            self.points = [*kept, (round(seconds, 3), score, bound)]

    def follow(self, progress: solvers.Progress) -> None:
        self.add(progress.seconds, _finite(progress.score), _finite(progress.bound))
        self._claim.report(progress.stage, progress.done, trace=self.points)


def _plan(run: Run, claim: jobs.Claim) -> None:
    if run.batch is not None:
        batches.send_next(run.batch, 1)
    tables = _inputs(run)
    trace = _Trace(claim)
    eased: list[relaxations.PlanWarning] = []
    try:
        result = _solve(run, tables, claim, trace)
    except jobs.Failed as failed:
        # The check of the store's shelf limits beforehand is quick, and cannot find every conflict.
        inherited = relaxations.inherited_limits(
            tables.settings, run.overrides, run.group.settings if run.group else {}
        )
        if not inherited or claim.halt or not isinstance(failed.__cause__, solvers.NoPlanExists | solvers.NoPlanFound):
            raise
        (tables, eased), trace = relaxations.without_limits(tables, inherited), _Trace(claim)
        result = _solve(run, tables, claim, trace)
    trace.add(result.seconds, result.score, result.bound)
    report = figures.report_on(tables, result.plan)
    outcome: dict[str, Any] = {name: getattr(result, name) for name in ("score", "bound", "gap", "seconds", "outcome")}

    def save() -> None:
        RunPlan.objects.create(run=run, data=snapshot.pack_plan(result.plan))
        if eased:
            snapshots.change_settings(run, tables.settings, eased)
        if run.publish:
            run.refresh_from_db()
            with suppress(Refused):  # its group or layout was deleted meanwhile; the plan is still worth keeping
                publishing.publish(run, run.created_by)

    claim.finish(save, trace=trace.points, report=report, **outcome)


def _inputs(run: Run) -> ProblemTables:
    """A batch is too large to snapshot when it is asked for, so its runs do that when their turn comes."""
    if RunInputs.objects.filter(run=run).exists():
        return snapshots.tables_of(run)
    gone = Refused("The group or the layout was deleted before this run's turn came.")
    if run.group is None or run.layout is None:
        raise gone
    try:
        captured = runs.capture_within_limits(run.group, run.layout, run.overrides, run.day, run.without_rule)
    except (ShoppingGroup.DoesNotExist, Layout.DoesNotExist):
        raise gone from None
    snapshots.attach(run, captured)
    return captured.tables


def _solve(run: Run, tables: ProblemTables, claim: jobs.Claim, trace: _Trace) -> solvers.Result:
    deadline = monotonic() + limits.LONGEST_RUN_SECONDS
    try:
        return solvers.solve(
            tables.problem,
            method=run.method,
            seed=run.seed,
            effort=cast(Effort, run.effort),
            time_limit=run.time_limit,
            ratio=run.ratio,
            fairness=run.fairness,
            start=tables.start_plan(snapshots.plan_rows(run.start)) if run.start else None,
            # A batch spreads over workers, and should leave a core for the manager who is waiting.
            cores=1 if run.queue == Queue.BATCHES else None,
            stop=lambda: bool(claim.halt) or monotonic() > deadline,
            on_progress=trace.follow,
        )
    except solvers.NoPlanExists as error:
        # Said again with names. Naming a whole catalog is too slow to do for every run beforehand.
        by_name = "\n".join(conflicts(naming.named_problem(tables))[:_MOST_CONFLICTS])
        raise jobs.Failed("no_plan_exists", by_name or str(error)) from error
    except solvers.NoPlanFound as error:
        raise jobs.Failed("no_plan_found", str(error)) from error
    except solvers.ProblemTooLarge as error:
        raise jobs.Failed("too_large", str(error)) from error
    except solvers.PlanningError as error:
        raise jobs.Failed("invalid", str(error)) from error
    finally:
        claim.raise_if_cancelled()


def _finite(number: float | None) -> float | None:
    return number if number is not None and abs(number) < float("inf") else None
