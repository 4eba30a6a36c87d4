"""Plan a problem from its files, with no database, server or worker."""

import json
import threading
from argparse import ArgumentParser
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

import solvers
from configurator.tables.faults import BadFile
from configurator.tables.problems.files import read_plan, read_problem
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import PlanRow
from configurator.tables.writing import csv_text
from solvers.analysis import metrics

_PLAN, _SUMMARY = "plan.csv", "summary.json"
_USUAL_START_SECONDS = 10


class Command(BaseCommand):
    help = "Plan the problem in FOLDER, and write plan.csv and summary.json to OUT. Needs no database."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        """The solver checks the values, so that a wrong one also clears an earlier plan."""
        add = parser.add_argument
        add("folder", type=Path, metavar="FOLDER", help="a problem folder, or a zip of one")
        add("--out", type=Path, required=True, help="the folder to write to")
        add("--method", default="auto", metavar="NAME", help=", ".join(solvers.METHODS))
        add("--seed", type=int, default=0, metavar="N")
        add("--effort", default="standard", help="quick, standard or thorough")
        add("--time-limit", type=float, metavar="SECONDS", help="then take the best plan so far")
        add("--start", type=Path, metavar="PLAN_CSV", help="an earlier plan, to disturb little")
        add("--ratio", type=float, metavar="R", help="the balancing ratio of avg-d")
        add("--fairness", type=float, default=0.0, metavar="F", help="for the method group, 0 to 1")

    def handle(self, *, folder: Path, out: Path, start: Path | None, **flags: Any) -> None:
        choices = {name: flags[name] for name in ("method", "seed", "effort", "time_limit", "ratio", "fairness")}
        try:
            earlier = _read_start_and_clear(start, out)
            tables, notices = read_problem(folder, verbatim=True)
            for notice in notices:
                self.stderr.write(notice, str)
            self._warm_up()
            result = solvers.solve(tables.problem, start=self._start_plan(tables, earlier), **choices)
            _write(tables, result, out)
        except (BadFile, solvers.PlanningError) as error:
            raise CommandError(error) from error
        except OSError as error:
            raise CommandError(f"Cannot write to {out}: {error.strerror}.") from error
        except MemoryError as error:
            raise CommandError("The problem is too large for this machine's memory.") from error
        except KeyboardInterrupt as error:
            raise CommandError("Interrupted. No plan is written.", returncode=130) from error
        shortfall = f"{result.gap:.2%}" if result.bound else f"{abs(result.score):,.6g}"
        self.stdout.write(f"Score {result.score:,.6g}, at most {shortfall} below the best possible: {out / _PLAN}")

    def _start_plan(self, tables: ProblemTables, rows: list[PlanRow] | None) -> solvers.Plan | None:
        if rows is None:
            return None
        plan = tables.start_plan(rows)
        if (plan == solvers.EMPTY).all():
            self.stderr.write("No row of the start has a shopper, slot and product of this problem.", str)
        return plan

    def _warm_up(self) -> None:
        """Says why it waits, if that is longer than loading compiled kernels takes."""
        notice = "The first solve after an install compiles the planner, which takes a minute or two."
        timer = threading.Timer(_USUAL_START_SECONDS, self.stderr.write, [notice, str])
        timer.start()
        try:
            solvers.warm_up()
        finally:
            timer.cancel()


def _read_start_and_clear(start: Path | None, out: Path) -> list[PlanRow] | None:
    """Whatever happens next, an earlier plan.csv is not left to be taken for the answer.

    When it is the start itself, it is set aside as start.csv, so that a failed re-plan loses nothing.
    """
    out.mkdir(parents=True, exist_ok=True)
    try:
        return None if start is None else read_plan(start, verbatim=True)
    finally:
        if start is not None and start.is_file() and start.resolve() == (out / _PLAN).resolve():
            (out / _PLAN).replace(out / "start.csv")
        for name in (_PLAN, _SUMMARY):
            (out / name).unlink(missing_ok=True)


def _write(tables: ProblemTables, result: solvers.Result, out: Path) -> None:
    """The plan comes last and whole, and spells identifiers just as the problem's files do."""
    summary = {
        name: getattr(result, name) for name in ("method", "seed", "score", "bound", "gap", "seconds", "outcome")
    }
    summary["metrics"] = asdict(metrics(tables.problem, result.plan))
    (out / _SUMMARY).write_text(f"{json.dumps(summary, indent=2)}\n", encoding="utf-8")
    unfinished = out / f".{_PLAN}"
    text = "".join(csv_text(PlanRow._fields, tables.plan_rows(result.plan), escaped=False))
    unfinished.write_text(text, encoding="utf-8", newline="")
    unfinished.replace(out / _PLAN)
