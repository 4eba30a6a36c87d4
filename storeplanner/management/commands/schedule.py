from typing import Any

from django.conf import settings
from django.core.management import BaseCommand

from storeplanner.celery import app


class Command(BaseCommand):
    help = "Runs Celery beat, which starts the nightly re-planning. An installation needs one."
    requires_system_checks: list[str] = []

    def handle(self, *args: Any, **options: Any) -> None:
        app.start(["--quiet", "beat", "--schedule", str(settings.DATA_FOLDER / "schedule"), "--loglevel", "WARNING"])
