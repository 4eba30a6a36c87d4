"""A throwaway embedded installation, whatever DATABASE_URL and REDIS_URL say. Import models only inside it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.management import call_command


@contextmanager
def installation() -> Iterator[None]:
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(
            DJANGO_SETTINGS_MODULE="storeplanner.settings", STOREPLANNER_DATA=folder, DATABASE_URL="", REDIS_URL=""
        )
        django.setup()
        call_command("migrate", verbosity=0)
        yield
