"""Work that a worker does. The row is the truth; the message that announces it carries only its id."""

from typing import ClassVar

from django.conf import settings
from django.db import models

from configurator.models.stores import Store


class Status(models.TextChoices):
    QUEUED = "queued"
    RUNNING = "running"
    FINISHED = "finished"
    CANCELLED = "cancelled"
    FAILED = "failed"


ACTIVE = (Status.QUEUED, Status.RUNNING)


class Queue(models.TextChoices):
    """Each has its own workers, so that nothing urgent waits behind something long."""

    LIVE = "live"
    PLANS = "plans"
    BATCHES = "batches"


class Job(models.Model):
    class Halt(models.TextChoices):
        CANCEL = "cancel"
        STOP = "stop", "Stop and keep the best so far"

    store = models.ForeignKey(Store, models.CASCADE)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    halt = models.CharField(max_length=6, choices=Halt, blank=True, help_text="What the user has asked of it.")
    attempts = models.PositiveSmallIntegerField(default=0)
    sent_at = models.DateTimeField(null=True)
    started_at = models.DateTimeField(null=True)
    heartbeat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    stage = models.CharField(max_length=200, blank=True)
    progress = models.FloatField(default=0.0, help_text="From 0 to 1.")
    failure = models.CharField(max_length=20, blank=True, help_text="A code for why it failed.")
    message = models.TextField(blank=True, help_text="Why it failed, in words.")

    STORE_PATH = "store"
    TASK: ClassVar[str]  # the name of the Celery task that does it

    class Meta:
        abstract = True
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self._meta.verbose_name} {self.pk}"

    @property
    def queue(self) -> Queue:
        return Queue.PLANS

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE


class Night(Job):
    """One night's re-planning and clearing in a store."""

    date = models.DateField()

    TASK = "work_night"

    class Meta(Job.Meta):
        default_related_name = "nights"
        constraints = [models.UniqueConstraint(fields=["store", "date"], name="one_job_per_night")]

    @property
    def queue(self) -> Queue:
        return Queue.BATCHES


class WorkerHeartbeat(models.Model):
    """When a worker last showed that it serves a queue. Kept in the database, which every process can see."""

    queue = models.CharField(max_length=10, choices=Queue, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.queue
