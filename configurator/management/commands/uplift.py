"""Compare the arms of an experiment from a table of visits."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from configurator.management.base import EstimatingCommand
from configurator.tables.problems.measurements import read_visits
from solvers.measuring import compare_arms


class Command(EstimatingCommand):
    help = "Print each arm's profit per visit and its uplift over the first, as JSON. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="VISITS", help="a CSV file of group, arm and profit")

    def estimate(self, file: Path) -> tuple[dict[str, Any], list[str]]:
        visits, notices = read_visits(file)
        return compare_arms(*visits).as_json(), notices
