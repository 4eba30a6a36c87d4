"""What the benchmarks share: problems in, Markdown tables out."""

import argparse
import atexit
import io
import resource
import shutil
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from configurator.tables.problems.files import read_problem
from solvers import Problem

ROOT = Path(__file__).parents[1]
DEFAULT_PROBLEMS = (
    *("party-6", "party-10", "party-12", "party-12-changecap", "party-12-changecap-sizecap-crowd-views-teleport"),
    *("group-25", "group-25-changecap", "group-25-sizecap", "group-25-crowd", "group-25-views"),
    "group-25-sections",
    *("group-125", "group-125-teleport", "group-1250"),
)


def parser(description: str | None, default_names: Sequence[str] = ()) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument(
        "problems",
        nargs="*",
        metavar="[FOLDER] NAME",
        help=f"the problems to run ({', '.join(default_names) or 'all'} by default): those in FOLDER, or without one "
        "made up by benchmarks.generate",
    )
    arguments.add_argument("--seed", type=int, default=0, help="for the solver")
    arguments.set_defaults(default_names=default_names)
    return arguments


def folders(options: argparse.Namespace) -> list[Path]:
    if not (options.problems and Path(options.problems[0]).is_dir()):
        return generated(options.problems or options.default_names or DEFAULT_PROBLEMS)
    folder, names = Path(options.problems[0]), options.problems[1:] or options.default_names
    found = {path.parent.name: path.parent for path in sorted(folder.glob("*/slots.csv*"))}
    if missing := [name for name in names if name not in found]:
        sys.exit(f"{folder} has no problem folder named {', '.join(missing)}.")
    if not found:
        sys.exit(f"{folder} holds no problem folders.")
    return [found[name] for name in names or found]


def problem_folder(path_or_name: str) -> Path:
    return Path(path_or_name) if Path(path_or_name).exists() else generated([path_or_name])[0]


def generated(names: Sequence[str]) -> list[Path]:
    """Made-up problems, in a process of their own so that making them counts toward no peak of memory."""
    folder = scratch_folder()
    if status := subprocess.run([sys.executable, "-m", "benchmarks.generate", folder, *names]).returncode:
        sys.exit(status)
    return [folder / name for name in names]


def scratch_folder() -> Path:
    """Removed when the benchmark ends."""
    folder = tempfile.mkdtemp()
    atexit.register(shutil.rmtree, folder)
    return Path(folder)


def checkout_of(revision: str) -> Path:
    folder, archive = scratch_folder(), subprocess.check_output(["git", "archive", revision], cwd=ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, filter="data")
    return folder


def load(folder: Path) -> Problem:
    return read_problem(folder)[0].problem


def children_cpu_seconds() -> float:
    """Of the processes that this one has started and waited for."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def peak_megabytes() -> float:
    """Of this process so far. macOS counts bytes, and Linux KiB."""
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints each row as soon as it is measured."""
    for line in _lines(header, rows):
        print(line, flush=True)
    print()


def _lines(header: Sequence[str], rows: Iterable[Sequence[object]]) -> Iterator[str]:
    yield f"| {' | '.join(header)} |"
    yield "|---" * len(header) + "|"
    for row in rows:
        yield f"| {' | '.join(map(str, row))} |"
