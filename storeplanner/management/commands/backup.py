from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from storeplanner.backups import back_up, version_warning


class Command(BaseCommand):
    help = "Copies the database to a new file. Safe while Store Planner runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        back_up(file)
        self.stdout.write(f"Backed up to {file}.")
        if warning := version_warning():
            self.stderr.write(warning)
