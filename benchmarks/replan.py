"""One shopper joins when the others have half the walk behind them: re-planning beside a solve from scratch.

    python -m benchmarks.replan FOLDER [NAME ...]

The joiner is in turn the shopper with the median number of friends and the one with the most. They enter where the
others stand, or at the first slot. Both solves have the same frozen slots.
"""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.harness import folders, load, parser, print_table
from solvers import EMPTY, History, Plan, Problem, solve
from solvers.constraints import cells_ahead
from solvers.plan import empty_plan

_PROBLEMS = ("lastfm-25", "lastfm-125-retail")
_HEADER = (
    *("problem", "joiner's friends", "enters at slot", "from scratch, s", "re-plan, s"),
    *("faster", "of its score", "others' views changed"),
)


def measure(folder: Path, seed: int) -> Iterator[list[object]]:
    problem = load(folder)
    half = len(problem.slots) // 2
    friends = np.bincount(problem.pairs.ravel(), minlength=len(problem.shoppers))
    for joiner in np.argsort(friends, kind="stable")[[len(friends) // 2, -1]]:
        earlier = _plan_without(problem, joiner, seed)
        for entry in (half, 0):
            reached = np.where(np.arange(len(friends)) == joiner, entry, half)
            yield [folder.name, friends[joiner], entry + 1, *_compare(problem, History(earlier, reached), seed)]


def _plan_without(problem: Problem, joiner: int, seed: int) -> Plan:
    shoppers, slots = len(problem.shoppers), len(problem.slots)
    away = History(empty_plan(shoppers, slots, problem.settings.max_views), slots * (np.arange(shoppers) == joiner))
    return solve(replace(problem, history=away), seed=seed).plan


def _compare(problem: Problem, history: History, seed: int) -> list[str]:
    """Each solve gets a problem of its own, so that neither finds anything cached by the other."""
    earlier, visit = history.views, replace(problem, history=history)
    scratch = solve(visit, seed=seed)
    again = solve(replace(visit), seed=seed, start=earlier)
    remaining = cells_ahead(visit)[:, :, None] & (earlier != EMPTY)
    changed = (again.plan != earlier)[remaining].mean()
    times = [f"{scratch.seconds:.2f}", f"{again.seconds:.3f}", f"{scratch.seconds / again.seconds:.1f}×"]
    return [*times, f"{again.score / scratch.score:.2%}", f"{changed:.1%}"]


def main() -> None:
    options = parser(__doc__, _PROBLEMS).parse_args()
    print_table(_HEADER, (row for folder in folders(options) for row in measure(folder, options.seed)))


if __name__ == "__main__":
    main()
