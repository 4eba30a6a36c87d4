"""Every method side by side, as Markdown: python -m benchmarks.methods [FOLDER] [NAME ...]"""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from statistics import fmean

from benchmarks import harness
from solvers import METHODS, PlanningError, Problem, solve
from solvers.analysis.plan_metrics import metrics
from solvers.baselines import BASELINES, baseline
from solvers.constraints import violations
from solvers.exact import program_size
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


def report(comparisons: Sequence[Comparison]) -> None:
    print("Score, as a share of the proved optimum or else of the bound († breaks a constraint):\n")
    harness.print_table(["problem", "of the", *COMPARED], map(_shares, comparisons))
    print("Uplift over the better of `personal` and `group` / over the best of all four baselines:\n")
    harness.print_table(["problem", *PLANNERS], map(_uplifts, comparisons))
    print(f"Mean regret / share of shoppers whose regret is above {HIGH_REGRET:.0%}:\n")
    harness.print_table(
        ["problem", *COMPARED], ([each.name, *each.cells(COMPARED, each.regret)] for each in comparisons)
    )


def _shares(comparison: Comparison) -> list[str]:
    return [comparison.name, "optimum" if comparison.proved else "bound", *comparison.cells(COMPARED, comparison.share)]


def _uplifts(comparison: Comparison) -> list[str]:
    def both(method: str) -> str:
        return " / ".join(comparison.uplift(method, rivals) for rivals in (("personal", "group"), BASELINES))

    return [comparison.name, *comparison.cells(PLANNERS, both)]


def _percent(part: float, whole: float, sign: str = "") -> str:
    return f"{part / whole:{sign}.1%}" if whole > 0 else "n/a"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = harness.parser(__doc__)
    parser.add_argument("--exact-seconds", type=float, default=120, help="the time allowed to prove each optimum")
    options = parser.parse_args(arguments)
    comparisons = []
    for folder in harness.folders(options):
        print(folder.name, file=sys.stderr)
        problem = harness.load(folder)
        comparisons.append(compare(folder.name, problem, seed=options.seed, exact_seconds=options.exact_seconds))
    report(comparisons)


if __name__ == "__main__":
    main()
