"""This checkout against an earlier one, in one run: the first start, whole solves, and a batch of parties.

    python -m benchmarks.release [FOLDER] [NAME ...] [--against 13fac4c] [--seeds 3] [--groups 100]

The two take turns, each through its own `manage.py solve` at standard effort. The earlier one is not given settings
that it lacks, so it solves such a problem without them. Scores and gaps are the worst over the seeds, times the median.
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from typing import NamedTuple

from benchmarks.harness import ROOT, checkout_of, folders, generated, parser, print_table, scratch_folder

_PROBLEMS = ("party-6", "party-12", "party-12-changecap", "group-25-sizecap", "group-25-changecap", "group-25-sections")
_HEADER = ("problem", "score against then", "gap then", "gap now", "seconds then", "seconds now", "times as fast")


class Solved(NamedTuple):
    score: float
    gap: float
    seconds: float


class Checkout:
    """Each has an empty cache of kernels to begin with."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._variables = folder, os.environ | {"NUMBA_CACHE_DIR": str(scratch_folder())}
        began = time.perf_counter()
        self._settings = self._python(
            "-c", "import solvers; solvers.warm_up(); print(*solvers.Settings().as_dict())"
        ).split()
        self.first_start = time.perf_counter() - began

    def solve(self, problem: Path, seed: int) -> Solved:
        copy, out = (
            Path(shutil.copytree(problem, scratch_folder() / "problem", copy_function=shutil.copyfile)),
            scratch_folder(),
        )
        if (path := copy / "settings.json").exists():
            path.write_text(json.dumps({k: v for k, v in json.loads(path.read_text()).items() if k in self._settings}))
        self._python("manage.py", "solve", str(copy), "--out", str(out), "--seed", str(seed))
        summary = json.loads((out / "summary.json").read_text())
        return Solved(*(summary[name] for name in Solved._fields))

    def batch_seconds(self, problem: Path, groups: int) -> list[float]:
        """On one worker and on two."""
        table = self._python("-m", "benchmarks.batch", str(problem.resolve()), "--groups", str(groups), "--turns", "1")
        return [float(seconds) for seconds in re.findall(r"^\| [12] \| ([\d.]+) ", table, flags=re.MULTILINE)]

    def _python(self, *arguments: str) -> str:
        return subprocess.check_output([sys.executable, *arguments], cwd=self._folder, env=self._variables, text=True)


def _compare(problem: Path, then: Checkout, now: Checkout, options: argparse.Namespace) -> list[str]:
    seeds = range(options.seed, options.seed + options.seeds)
    old, new = zip(*((then.solve(problem, seed), now.solve(problem, seed)) for seed in seeds), strict=True)
    scores = [min(each.score for each in runs) for runs in (old, new)]
    gaps = [f"{max(each.gap for each in runs):.2%}" for runs in (old, new)]
    times = [median(each.seconds for each in runs) for runs in (old, new)]
    return [problem.name, f"{scores[1] / scores[0] - 1:+.2%}", *gaps, *_timed(*times)]


def _timed(then: float, now: float) -> list[str]:
    return [f"{then:.3g}", f"{now:.3g}", f"{then / now:.1f}×"]


def main() -> None:
    arguments = parser(__doc__, _PROBLEMS)
    arguments.add_argument("--against", default="13fac4c", help="a git revision; by default the first release")
    arguments.add_argument("--seeds", type=int, default=3)
    arguments.add_argument("--groups", type=int, default=100, help="of ten shoppers, in the batch; 0 leaves it out")
    arguments.add_argument(
        "--batch-from", type=Path, help="the problem folder to draw them from; by default a made-up one"
    )
    options = arguments.parse_args()
    then, now = Checkout(checkout_of(options.against)), Checkout(ROOT)
    print_table(_HEADER, (_compare(problem, then, now, options) for problem in folders(options)))
    rows = [["first start", *_timed(then.first_start, now.first_start)]]
    if options.groups:
        source = options.batch_from or generated(["group-1250"])[0]
        times = zip(then.batch_seconds(source, options.groups), now.batch_seconds(source, options.groups), strict=True)
        rows += [[f"batch, workers: {number}", *_timed(*pair)] for number, pair in enumerate(times, start=1)]
    print_table(("", *_HEADER[-3:]), rows)


if __name__ == "__main__":
    main()
