"""What the benchmarks share: a folder of problems in, Markdown tables out."""

import argparse
import resource
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from configurator.tables.problems.files import read_problem
from solvers import Problem


def parser(description: str | None, default_names: Sequence[str] = ()) -> argparse.ArgumentParser:
    arguments = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    arguments.add_argument("folder", type=Path, help="holds one folder for each problem")
    by_default = ", ".join(default_names) or "all"
    arguments.add_argument(
        "names", nargs="*", default=default_names, help=f"the problems to run; {by_default} by default"
    )
    arguments.add_argument("--seed", type=int, default=0)
    return arguments


def folders(options: argparse.Namespace) -> list[Path]:
    found = {path.parent.name: path.parent for path in sorted(options.folder.glob("*/slots.csv*"))}
    if missing := [name for name in options.names if name not in found]:
        sys.exit(f"{options.folder} has no problem folder named {', '.join(missing)}.")
    if not found:
        sys.exit(f"{options.folder} holds no problem folders.")
    return [found[name] for name in options.names or found]


def load(folder: Path) -> Problem:
    return read_problem(folder)[0].problem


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
