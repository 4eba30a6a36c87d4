"""A throwaway embedded installation, whatever DATABASE_URL and REDIS_URL say. Import models only inside it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import django
from django.core.management import call_command


@contextmanager
def installation() -> Iterator[None]:
    with data_folder():
        set_up_django()
        yield


@contextmanager
def data_folder() -> Iterator[Path]:
    """Processes that start from here on use it. Django reads its settings only once in each."""
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="storeplanner.settings", STOREPLANNER_DATA=folder, DATABASE_URL="", REDIS_URL=""
        )
        yield Path(folder)


def set_up_django() -> None:
    django.setup()
    call_command("migrate", verbosity=0)
