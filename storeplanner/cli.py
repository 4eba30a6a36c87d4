"""The `storeplanner` command: `up`, or any management command."""

import os
import sys

from storeplanner import data_folder, environment

# These leave nothing on the machine but their output.
_NEED_NO_DATA = {"solve", "convert", "learn", "help", "--help", "-h", "--version"}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "storeplanner.settings")
    command = sys.argv[1] if len(sys.argv) > 1 else "help"
    if command not in _NEED_NO_DATA:
        environment.broker_url()  # a bad one is refused now, and not at the first message
        try:
            data_folder.prepare()
        except OSError as error:
            sys.exit(f"Cannot use the data folder: {error}. Set STOREPLANNER_DATA to a folder that you can write to.")

    from django.core.management import execute_from_command_line

    execute_from_command_line(sys.argv)
