"""Celery's settings. Messages are only reminders: the sweep repeats any that is lost, and a repeat does no harm."""

from typing import Any

from celery.schedules import crontab
from django.conf import settings

from storeplanner import environment

broker_transport_options: dict[str, Any]
if broker_url := environment.broker_url():
    broker_transport_options = {
        # A web request must not hang on a broker that is down.
        "max_retries": 0,
        "socket_timeout": 2,
        "socket_connect_timeout": 2,
        # An acknowledgement that Redis misses would hold the worker's one place for good.
        "ack_emulation": False,
    }
else:
    _messages = settings.DATA_FOLDER / "messages"
    _messages.mkdir(exist_ok=True)
    broker_url = "filesystem://localhost//"
    broker_transport = "storeplanner.file_transport:Transport"
    broker_transport_options = {
        "data_folder_in": str(_messages),
        "data_folder_out": str(_messages),
        "control_folder": str(settings.DATA_FOLDER / "queues"),
        "polling_interval": 0.05,
    }
broker_connection_max_retries = None
broker_connection_retry_on_startup = True
task_publish_retry = False
task_acks_late = True
task_ignore_result = True

# One process does one job at a time. Neither HiGHS nor numba survives a fork, and a solve has threads of its own.
worker_pool = "solo"
worker_prefetch_multiplier = 1
worker_enable_remote_control = False
worker_hijack_root_logger = False
worker_cancel_long_running_tasks_on_connection_loss = False

timezone = settings.TIME_ZONE
beat_schedule = {
    "nightly": {
        "task": "plan_nightly",
        "schedule": crontab(hour=settings.NIGHTLY_HOUR, minute=0),
        "options": {"queue": "batches"},
    },
}
