"""Keeping a worker's results through a restart of the database."""

import logging
import time
from collections.abc import Callable
from typing import TypeVar

from django.db import InterfaceError, OperationalError, connection

logger = logging.getLogger(__name__)

Result = TypeVar("Result")

_LONGEST_OUTAGE_SECONDS = 600
_PAUSE_SECONDS = 0.2
_TRIES_WHILE_CONNECTED = 3  # a deadlock passes, and a full disk does not


def retrying(step: Callable[[], Result]) -> Result:
    """Does the step again, on a new connection, until the database is back. It must be safe to repeat."""
    deadline, tries_left = time.monotonic() + _LONGEST_OUTAGE_SECONDS, _TRIES_WHILE_CONNECTED
    while True:
        try:
            return step()
        except (OperationalError, InterfaceError) as error:
            if connection.connection is not None:
                logger.warning("Trying again after a database error: %s", error)
                tries_left -= connection.is_usable()
            if connection.in_atomic_block or not tries_left or time.monotonic() > deadline:
                raise
            connection.close()
            time.sleep(_PAUSE_SECONDS)
