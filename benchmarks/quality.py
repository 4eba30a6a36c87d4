"""How good the plans of `auto` are: against the best known scores, and against their own proved bounds.

    python -m benchmarks.quality [FOLDER] [NAME ...] [--seeds 3] [--effort standard] [--time-limit 30]

The best known scores come from known.csv in FOLDER, if it has one, with the columns problem and best.
"""

import argparse
import csv
from pathlib import Path
from statistics import median
from typing import get_args

from benchmarks.harness import folders, load, parser, print_table
from solvers import solve
from solvers.control import Effort

_HEADER = ("problem", "best known", "lowest score", "of best known", "seeds at or above it", "widest gap", "seconds")
_ROUNDING = 1e-6  # of the known scores, as they are written


def measure(folder: Path, best: float | None, options: argparse.Namespace) -> list[str]:
    problem = load(folder)
    seeds = range(options.seed, options.seed + options.seeds)
    results = [solve(problem, seed=seed, effort=options.effort, time_limit=options.time_limit) for seed in seeds]
    lowest = min(result.score for result in results)
    against_best = ["", f"{lowest:,.3f}", "", ""]
    if best:
        reached = sum(result.score >= best - _ROUNDING * abs(best) for result in results)
        against_best = [f"{best:,.3f}", f"{lowest:,.3f}", f"{lowest / best:.2%}", f"{reached} of {len(results)}"]
    gap, seconds = max(result.gap for result in results), median(result.seconds for result in results)
    return [folder.name, *against_best, f"{gap:.2%}", f"{seconds:.2f}"]


def best_known(path: Path) -> dict[str, float]:
    if not path.exists():
        return {}
    with path.open(newline="") as file:
        return {row["problem"]: float(row["best"]) for row in csv.DictReader(file)}


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("--seeds", type=int, default=1, help="how many to try; the table shows the worst")
    arguments.add_argument("--effort", choices=get_args(Effort), default="standard")
    arguments.add_argument("--time-limit", type=float)
    options = arguments.parse_args()
    problems = folders(options)
    known = best_known(problems[0].parent / "known.csv")
    print_table(_HEADER, (measure(folder, known.get(folder.name), options) for folder in problems))


if __name__ == "__main__":
    main()
