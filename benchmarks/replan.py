"""One shopper joins when the others have half the walk behind them: re-planning beside a solve from scratch.

    python -m benchmarks.replan [FOLDER] [NAME ...] [--seeds 3]

The joiner is in turn the shopper with the fewest friends, the median number and the most. They enter where the others
stand, or at the first slot. Both solves have the same frozen slots. Over several seeds, times are medians and the
other columns show the worst.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np

from benchmarks.harness import folders, load, parser, print_table
from solvers import EMPTY, History, Plan, Problem, solve
from solvers.constraints import cells_ahead
from solvers.plan import empty_plan

_PROBLEMS = ("group-25", "group-125")
_HEADER = (
    *("problem", "joiner's friends", "enters at slot", "from scratch, s", "re-plan, s"),
    *("faster", "of its score", "others' views changed"),
)


class Trial(NamedTuple):
    scratch_seconds: float
    seconds: float
    share_of_score: float
    changed: float


def measure(folder: Path, seeds: range) -> Iterator[list[object]]:
    problem = load(folder)
    half = len(problem.slots) // 2
    friends = np.bincount(problem.pairs.ravel(), minlength=len(problem.shoppers))
    for joiner in np.argsort(friends, kind="stable")[[0, len(friends) // 2, -1]]:
        earlier = _plan_without(problem, joiner, seeds[0])
        for entry in (half, 0):
            history = History(earlier, np.where(np.arange(len(friends)) == joiner, entry, half))
            trials = [_compare(problem, history, seed) for seed in seeds]
            yield [folder.name, friends[joiner], entry + 1, *_summary(trials)]


def _summary(trials: list[Trial]) -> list[str]:
    scratch, again = median(each.scratch_seconds for each in trials), median(each.seconds for each in trials)
    share, changed = min(each.share_of_score for each in trials), max(each.changed for each in trials)
    return [f"{scratch:.2f}", f"{again:.3f}", f"{scratch / again:.1f}×", f"{share:.2%}", f"{changed:.1%}"]


def _plan_without(problem: Problem, joiner: int, seed: int) -> Plan:
    shoppers, slots = len(problem.shoppers), len(problem.slots)
    away = History(empty_plan(shoppers, slots, problem.settings.max_views), slots * (np.arange(shoppers) == joiner))
    return solve(replace(problem, history=away), seed=seed).plan


def _compare(problem: Problem, history: History, seed: int) -> Trial:
    """Each solve gets a problem of its own, so that neither finds anything cached by the other."""
    earlier, visit = history.views, replace(problem, history=history)
    scratch = solve(visit, seed=seed)
    again = solve(replace(visit), seed=seed, start=earlier)
    remaining = cells_ahead(visit)[:, :, None] & (earlier != EMPTY)
    changed = (again.plan != earlier)[remaining].mean()
    return Trial(scratch.seconds, again.seconds, again.score / scratch.score, changed)


def main() -> None:
    arguments = parser(__doc__, _PROBLEMS)
    arguments.add_argument("--seeds", type=int, default=3, help="how many to try")
    options = arguments.parse_args()
    seeds = range(options.seed, options.seed + options.seeds)
    print_table(_HEADER, (row for folder in folders(options) for row in measure(folder, seeds)))


if __name__ == "__main__":
    main()
