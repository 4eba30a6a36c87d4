"""Whether the database, the broker and the workers are there."""

from django.db import Error
from django.utils import timezone

from configurator.models import WorkerHeartbeat
from configurator.models.jobs import Queue
from configurator.services.workers import broker, jobs

_CONSEQUENCES = {
    "database": "The database cannot be reached.",
    "broker": "The message broker cannot be reached. New work is kept, and starts when it is back.",
    "worker:plans": "No worker is running for plans and imports. They are kept, and start when one is back.",
    "worker:batches": "No worker is running for batches. They are kept, and start when one is back.",
    "worker:live": "No worker is running for live visits, so their shelves are not being re-planned.",
}


def readiness() -> dict[str, bool]:
    try:
        recent = WorkerHeartbeat.objects.filter(seen_at__gte=timezone.now() - jobs.stale_after())
        served, has_database = set(recent.values_list("queue", flat=True)), True
    except Error:
        served, has_database = set(), False
    workers = {f"worker:{queue}": queue in served for queue in Queue.values}
    return {"database": has_database, "broker": broker.is_reachable(), **workers}


def warnings() -> list[str]:
    return [_CONSEQUENCES[part] for part, ready in readiness().items() if not ready]


def record_heartbeat(queues: list[str]) -> None:
    heartbeats = [WorkerHeartbeat(queue=queue, seen_at=timezone.now()) for queue in queues]
    WorkerHeartbeat.objects.bulk_create(
        heartbeats, update_conflicts=True, unique_fields=["queue"], update_fields=["seen_at"]
    )
