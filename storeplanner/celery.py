"""The Celery app: on Redis if REDIS_URL is set, else on files in the data folder."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "storeplanner.settings")

app = Celery("storeplanner", include=["configurator.tasks"])
app.config_from_object("storeplanner.celery_settings")
app.set_default()
