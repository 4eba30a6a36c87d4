"""Fit the assumptions to a table of exposures."""

from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from configurator.management.base import EstimatingCommand
from configurator.tables.problems.measurements import read_exposures
from solvers.measuring import fit


class Command(EstimatingCommand):
    help = "Print the conversion, weight of company and slot weights that fit EXPOSURES, as JSON. Needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, metavar="EXPOSURES", help="a CSV file, plain or gzipped")

    def estimate(self, file: Path) -> tuple[dict[str, Any], list[str]]:
        exposures, notices = read_exposures(file)
        return fit(exposures).as_json(), notices
