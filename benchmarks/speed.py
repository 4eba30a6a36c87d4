"""A whole solve at standard effort, beside reading its files and beside HiGHS on the paper's simplified LP alone.

    python -m benchmarks.speed FOLDER [NAME ...] [--highs-seconds 60]

HiGHS gets each shopper's 100 favourite products only. Where its time runs out, the ratio is a lower limit.
"""

import argparse
import time
from pathlib import Path

from benchmarks.harness import folders, load, parser, print_table
from benchmarks.highs_peer import simplified_lp
from solvers import solve

_PROBLEMS = ("filmtrust-10", "lastfm-25", "ciao-25-retail", "lastfm-125", "ciao-125")
_HEADER = ("problem", "reading, s", "whole solve, s", "gap", "HiGHS's LP alone, s", "HiGHS / solve")
_FAVOURITES = 100


def measure(folder: Path, options: argparse.Namespace) -> list[str]:
    began = time.perf_counter()
    problem = load(folder)
    reading = time.perf_counter() - began
    result = solve(problem, seed=options.seed)
    peer = simplified_lp(problem, _FAVOURITES, options.highs_seconds)
    over, at_least = ("over ", "at least ") if peer.value is None else ("", "")
    ours = [f"{reading:.2f}", f"{result.seconds:.2f}", f"{result.gap:.2%}"]
    return [folder.name, *ours, f"{over}{peer.seconds:.2f}", f"{at_least}{peer.seconds / result.seconds:.1f}×"]


def main() -> None:
    arguments = parser(__doc__, _PROBLEMS)
    arguments.add_argument("--highs-seconds", type=float, default=60, help="the most that HiGHS gets for a problem")
    options = arguments.parse_args()
    print_table(_HEADER, (measure(folder, options) for folder in folders(options)))


if __name__ == "__main__":
    main()
