"""What happened in visits, what was fitted from it, and experiments."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Count, Q, Sum

from configurator.models.catalog import Catalog
from configurator.models.groups import ShoppingGroup
from configurator.models.jobs import Job
from configurator.models.layouts import Layout
from configurator.models.runs import Batch, Publication, Run
from configurator.models.shoppers import Shopper
from configurator.models.stores import CODE_LENGTH, NAME_LENGTH, Store
from configurator.models.visits import Visit


class Experiment(models.Model):
    """Ways of planning, tried against each other on visits."""

    class State(models.TextChoices):
        DRAFT = "draft", "Not started"
        RUNNING = "running"
        ENDED = "ended"

    store = models.ForeignKey(Store, models.CASCADE, related_name="experiments")
    name = models.CharField(max_length=NAME_LENGTH)
    state = models.CharField(max_length=10, choices=State, default=State.DRAFT)
    smallest_uplift = models.FloatField(default=0.1, help_text="The least that it should be able to show.")
    forecast = models.JSONField(null=True, help_text="How many visits it was expected to take, when it started.")
    simulated = models.BooleanField(default=False, help_text="Its visits are made up.")
    batch = models.ForeignKey(Batch, models.SET_NULL, null=True, related_name="+", help_text="The plans of its arms.")
    rollout = models.ForeignKey(
        Batch, models.SET_NULL, null=True, related_name="+", help_text="Set while groups move to the adopted layout."
    )
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    started_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)

    STORE_PATH = "store"

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["store"], condition=Q(state="running"), name="one_experiment_at_a_time")
        ]

    def __str__(self) -> str:
        return self.name


class Arm(models.Model):
    """One way of planning, as changes to how each group's published plan was made. The first is the control."""

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="arms")
    name = models.CharField(max_length=NAME_LENGTH)
    method = models.CharField(max_length=20, blank=True)
    settings = models.JSONField(default=dict)
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True, related_name="arms")
    layout_name = models.CharField(max_length=NAME_LENGTH, blank=True, help_text="Blank if it changes no layout.")
    adopted_at = models.DateTimeField(null=True)

    STORE_PATH = "experiment__store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["experiment", "name"], name="one_arm_per_name")]

    def __str__(self) -> str:
        return self.name


class Assignment(models.Model):
    """The arm that a group stays in, and its plan there."""

    experiment = models.ForeignKey(Experiment, models.CASCADE, related_name="assignments")
    group = models.ForeignKey(ShoppingGroup, models.CASCADE, related_name="assignments")
    arm = models.ForeignKey(Arm, models.CASCADE, related_name="assignments")
    publication = models.ForeignKey(
        Publication, models.SET_NULL, null=True, related_name="assignments", help_text="What `run` stands in for."
    )
    run = models.ForeignKey(Run, models.SET_NULL, null=True, related_name="+")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["experiment", "group"], name="one_arm_per_group")]

    def __str__(self) -> str:
        return f"Group {self.group_id} in arm {self.arm_id}"


class VisitRecordQuerySet(models.QuerySet["VisitRecord"]):
    def with_amounts(self) -> models.QuerySet[Any]:
        """Adds `expected` and `profit`."""
        return self.annotate(expected=Sum("walks__expected", default=0.0), profit=Sum("walks__profit", default=0.0))

    def by_run(self) -> dict[int, tuple[int, float]]:
        """For each run that had real visits: how many, and the mean of their measured profit."""
        runs = self.filter(simulated=False, run__isnull=False).order_by().values_list("run")
        totals = runs.annotate(visits=Count("pk", distinct=True), total=Sum("walks__profit", default=0.0))
        return {run: (visits, total / visits) for run, visits, total in totals}


class VisitRecord(models.Model):
    """What an ended visit leaves for measuring. It is small, and outlives the visit, its plan and its group."""

    store = models.ForeignKey(Store, models.CASCADE)
    visit = models.OneToOneField(Visit, models.SET_NULL, null=True, related_name="record")
    run = models.ForeignKey(Run, models.SET_NULL, null=True)
    catalog = models.ForeignKey(Catalog, models.SET_NULL, null=True)
    arm = models.ForeignKey(Arm, models.SET_NULL, null=True)
    visit_code = models.CharField(max_length=40, help_text="The visit's id.")
    group_code = models.CharField(max_length=40, help_text="Shared by the visits of one group, or of one party.")
    layout_key = models.PositiveBigIntegerField(help_text="The layout's id, which is never used again.")
    layout_name = models.CharField(max_length=NAME_LENGTH)
    slots = models.JSONField(help_text="Their codes, in walking order.")
    measure = models.CharField(max_length=10, help_text="Profit, revenue or score.")
    simulated = models.BooleanField(default=False, help_text="Its events are made up.")
    orders_imported = models.BooleanField(default=False, help_text="Orders have been imported since it ended.")
    started_at = models.DateTimeField()
    ended_at = models.DateTimeField()

    objects = VisitRecordQuerySet.as_manager()

    STORE_PATH = "store"

    class Meta:
        ordering = ["-pk"]
        default_related_name = "visit_records"

    def __str__(self) -> str:
        return f"record of visit {self.visit_code}"


class WalkRecord(models.Model):
    """What one shopper saw, opened and bought, packed: a row each would be millions. See services/records/."""

    record = models.ForeignKey(VisitRecord, models.CASCADE, related_name="walks")
    shopper = models.ForeignKey(Shopper, models.SET_NULL, null=True, related_name="+", help_text="Blank for a guest.")
    code = models.CharField(max_length=CODE_LENGTH, db_index=True)
    views = models.BinaryField()
    expected = models.FloatField(help_text="The profit, under the assumptions of the time.")
    profit = models.FloatField(help_text="Of what they bought and kept.")
    has_reported = models.BooleanField(default=False, help_text="A purchase came as an event.")

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["record", "code"], name="one_walk_per_shopper")]

    def __str__(self) -> str:
        return f"Walk {self.pk}"


class Fit(Job):
    """One pass of fitting a store's assumptions to its recorded visits."""

    simulated = models.BooleanField(default=False, help_text="It is of the simulated visits.")
    report = models.JSONField(default=dict, help_text="Estimates and totals, none of them about one shopper.")
    adopted_at = models.DateTimeField(null=True)

    TASK = "fit_assumptions"

    class Meta(Job.Meta):
        default_related_name = "fits"
