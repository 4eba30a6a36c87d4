"""How the time and the memory of a solve grow with the friendships, from the first problem named to the others.

    python -m benchmarks.scale [FOLDER] [NAME ...]

Each problem gets a process of its own. Its peak memory counts everything: Python, the kernels and reading the files.
The time is the best of three solves.
"""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

from benchmarks.harness import folders, load, parser, peak_megabytes, print_table
from solvers import solve, warm_up

_PROBLEMS = ("group-125", "group-1250")
_HEADER = ("problem", "pairs of friends", "seconds", "peak memory, MB", "of that for the problem, MB", "gap")


class Usage(NamedTuple):
    pairs: int
    seconds: float
    megabytes: float
    added_megabytes: float  # beyond a process that has only loaded the kernels
    gap: float


def measure(folder: Path, seed: int) -> Usage:
    warm_up()
    idle = peak_megabytes()
    problem = load(folder)
    result = min((solve(replace(problem), seed=seed) for _ in range(3)), key=lambda result: result.seconds)
    return Usage(len(problem.pairs), result.seconds, peak_megabytes(), peak_megabytes() - idle, result.gap)


def _row(name: str, usage: Usage, first: Usage) -> list[str]:
    sizes = [f"{size:,.1f}" if column == 1 else f"{size:,.0f}" for column, size in enumerate(usage[:4])]
    if usage is not first:
        sizes = [
            f"{text} ({size / base:.1f}×)" if base else text
            for text, size, base in zip(sizes, usage, first, strict=False)
        ]
    return [name, *sizes, f"{usage.gap:.2%}"]


def main() -> None:
    options = parser(__doc__, _PROBLEMS).parse_args()
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        pool.submit(warm_up).result()  # compiling takes more memory than most solves
        usages = {folder.name: pool.submit(measure, folder, options.seed).result() for folder in folders(options)}
    first = next(iter(usages.values()))
    print_table(_HEADER, (_row(name, usage, first) for name, usage in usages.items()))


if __name__ == "__main__":
    main()
