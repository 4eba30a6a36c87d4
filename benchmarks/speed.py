"""A whole solve at standard effort, beside reading its files and beside HiGHS on the paper's simplified LP alone.

    python -m benchmarks.speed [FOLDER] [NAME ...] [--highs-seconds 60]

The catalog is cut for HiGHS in three ways: a shopper may be shown anyone's 100 favourite products, their own and their
friends', or their own alone. The last is quick, but its value can fall below a real plan's score, and so is no bound.
Where HiGHS's time runs out, the ratio is a lower limit. Its LP knows no slot weights, so where they differ its value
does not compare.
"""

import argparse
import time
from collections.abc import Iterator
from pathlib import Path
from typing import get_args

from benchmarks.harness import folders, load, parser, print_table
from benchmarks.highs_peer import Cut, simplified_lp
from solvers import solve

_PROBLEMS = ("party-10-unweighted", "group-25-unweighted", "group-125-unweighted")
_HEADER = (
    *("problem", "reading, s", "whole solve, s", "score", "bound"),
    *("HiGHS's favourites", "its LP's value", "its LP alone, s", "HiGHS / solve"),
)
_FAVOURITES = 100


def measure(folder: Path, options: argparse.Namespace) -> Iterator[list[str]]:
    began = time.perf_counter()
    problem = load(folder)
    reading = time.perf_counter() - began
    result = solve(problem, seed=options.seed)
    ours = [folder.name, f"{reading:.2f}", f"{result.seconds:.2f}", f"{result.score:,.1f}", f"{result.bound:,.1f}"]
    for cut in get_args(Cut):
        peer = simplified_lp(problem, _FAVOURITES, options.highs_seconds, cut)
        value, over, at_least = ("", "over ", "at least ") if peer.value is None else (f"{peer.value:,.1f}", "", "")
        yield [*ours, cut, value, f"{over}{peer.seconds:.2f}", f"{at_least}{peer.seconds / result.seconds:.1f}×"]


def main() -> None:
    arguments = parser(__doc__, _PROBLEMS)
    arguments.add_argument("--highs-seconds", type=float, default=60, help="the most that HiGHS gets for each LP")
    options = arguments.parse_args()
    print_table(_HEADER, (row for folder in folders(options) for row in measure(folder, options)))


if __name__ == "__main__":
    main()
