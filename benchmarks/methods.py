"""Every method side by side on a folder of problems, as Markdown: python -m benchmarks.methods FOLDER [NAME ...]"""

import argparse
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean

from configurator.tables.problem_files import read_problem
from solvers import METHODS, PlanningError, Problem, solve
from solvers.baselines import BASELINES, baseline
from solvers.constraints import violations
from solvers.exact import program_size
from solvers.metrics import metrics
from solvers.score import score

PLANNERS = tuple(method for method in METHODS if method != "exact" and method not in BASELINES)
COMPARED = (*PLANNERS, *BASELINES)
HIGH_REGRET = 0.2
_PROVABLE_SIZE = 10_000  # variables of the integer program


@dataclass(frozen=True)
class Outcome:
    score: float
    regrets: tuple[float, ...]
    feasible: bool = True


@dataclass(frozen=True)
class Comparison:
    name: str
    outcomes: dict[str, Outcome]  # by method; one that found no plan is missing
    best_possible: float  # the proved optimum, or else the tightest bound
    proved: bool

    def share(self, method: str) -> str:
        outcome = self.outcomes[method]
        return _percent(outcome.score, self.best_possible) + ("" if outcome.feasible else " †")

    def uplift(self, method: str, baselines: Sequence[str]) -> str:
        best = max(self.outcomes[name].score for name in baselines)
        return _percent(self.outcomes[method].score - best, best, sign="+")

    def regret(self, method: str) -> str:
        regrets = self.outcomes[method].regrets
        return f"{fmean(regrets):.0%} / {fmean(regret > HIGH_REGRET for regret in regrets):.0%}"

    def cells(self, methods: Sequence[str], describe: Callable[[str], str]) -> list[str]:
        return [describe(method) if method in self.outcomes else "no plan" for method in methods]


def compare(name: str, problem: Problem, *, seed: int, exact_seconds: float) -> Comparison:
    """The baselines are built directly, since `solve` refuses one that breaks a constraint."""
    outcomes, bounds = {}, []
    for method in PLANNERS:
        try:
            result = solve(problem, method=method, seed=seed)
        except PlanningError as error:
            print(f"{name}, {method}: {error}", file=sys.stderr)
        else:
            outcomes[method] = Outcome(result.score, metrics(problem, result.plan).regrets)
            bounds.append(result.bound)
    for method in BASELINES:
        plan = baseline(problem, method, seed=seed)
        outcomes[method] = Outcome(score(problem, plan), metrics(problem, plan).regrets, not violations(problem, plan))
    if bounds and program_size(problem) <= _PROVABLE_SIZE:
        exact = solve(problem, method="exact", time_limit=exact_seconds)
        return Comparison(name, outcomes, min(exact.bound, *bounds), exact.outcome == "optimal")
    return Comparison(name, outcomes, min(bounds, default=0.0), proved=False)


def report(comparisons: Sequence[Comparison]) -> str:
    shares = (
        [each.name, "optimum" if each.proved else "bound", *each.cells(COMPARED, each.share)] for each in comparisons
    )
    regrets = ([each.name, *each.cells(COMPARED, each.regret)] for each in comparisons)
    return "\n\n".join(
        [
            "Score, as a share of the proved optimum or else of the bound († breaks a constraint):",
            _table(["problem", "of the", *COMPARED], shares),
            "Uplift over the better of `personal` and `group` / over the best of all four baselines:",
            _table(["problem", *PLANNERS], map(_uplifts, comparisons)),
            f"Mean regret / share of shoppers whose regret is above {HIGH_REGRET:.0%}:",
            _table(["problem", *COMPARED], regrets),
        ]
    )


def _uplifts(comparison: Comparison) -> list[str]:
    def both(method: str) -> str:
        return " / ".join(comparison.uplift(method, rivals) for rivals in (("personal", "group"), BASELINES))

    return [comparison.name, *comparison.cells(PLANNERS, both)]


def _percent(part: float, whole: float, sign: str = "") -> str:
    return f"{part / whole:{sign}.1%}" if whole > 0 else "n/a"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="holds one folder for each problem")
    parser.add_argument("names", nargs="*", help="the problems to run; all by default")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--exact-seconds", type=float, default=120, help="the time allowed to prove each optimum")
    options = parser.parse_args(arguments)
    names = options.names or sorted(path.parent.name for path in options.folder.glob("*/slots.csv*"))
    if not names:
        parser.error(f"{options.folder} holds no problem folders.")
    comparisons = []
    for name in names:
        print(name, file=sys.stderr)
        problem = read_problem(options.folder / name)[0].problem
        comparisons.append(compare(name, problem, seed=options.seed, exact_seconds=options.exact_seconds))
    print(report(comparisons))


if __name__ == "__main__":
    main()
