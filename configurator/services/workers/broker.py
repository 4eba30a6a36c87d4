"""The one place that talks to the message broker."""

import logging
from typing import Any

from django.conf import settings
from django.utils.module_loading import import_string
from kombu.exceptions import KombuError
from redis import RedisError

from configurator.models.jobs import Queue

logger = logging.getLogger(__name__)

_UNREACHABLE = (KombuError, RedisError, OSError)


def send(task: str, object_id: int, queue: Queue) -> bool:
    """False if the broker is down. The row is safe in the database, and the sweep sends it later."""
    try:
        _celery().send_task(task, args=[object_id], queue=str(queue))
    except _UNREACHABLE as error:
        logger.warning("%s %s waits for the broker: %s", task, object_id, error)
        return False
    return True


def is_reachable() -> bool:
    try:
        with _celery().connection_for_write() as connection:
            connection.ensure_connection(max_retries=0)
    except _UNREACHABLE:
        return False
    return True


def _celery() -> Any:
    # Loaded on first use: the commands that work on files alone need neither Celery nor a data folder.
    return import_string(settings.CELERY_APP)
