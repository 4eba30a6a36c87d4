"""Requests for plans, what they were made from, and what came of them."""

from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import F, Q
from django.utils import timezone

from configurator.models.catalog import Catalog
from configurator.models.groups import ShoppingGroup
from configurator.models.jobs import Job, Queue
from configurator.models.layouts import Layout
from configurator.models.shoppers import Shopper
from configurator.models.stores import NAME_LENGTH, Store


class Batch(models.Model):
    """Runs that were asked for together. Its state is that of its runs."""

    class Kind(models.TextChoices):
        GRID = "grid", "Batch"
        SWEEP = "sweep", "What-if"
        NIGHTLY = "nightly", "Nightly"
        EXPERIMENT = "experiment"

    store = models.ForeignKey(Store, models.CASCADE, related_name="batches")
    name = models.CharField(max_length=NAME_LENGTH)
    kind = models.CharField(max_length=10, choices=Kind, default=Kind.GRID)
    swept_setting = models.CharField(max_length=40, blank=True, help_text="The setting that a what-if varies.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    STORE_PATH = "store"

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class RunQuerySet(models.QuerySet["Run"]):
    def with_freshness(self) -> models.QuerySet[Any]:
        """Adds `out_of_date`: whether the group, its catalog or the layout has changed since, or is gone,
        or a rule or sale has started or ended."""
        current = Q(
            group_revision=F("group__revision"),
            catalog_revision=F("group__catalog__revision"),
            layout_revision=F("layout__revision"),
        )
        fresh = models.When(current | Q(group_revision=None), then=False)
        lapsed = models.When(holds_until__lt=timezone.localdate(), then=True)
        return self.annotate(out_of_date=models.Case(lapsed, fresh, default=True))

    def for_today(self) -> "RunQuerySet":
        """Without what-ifs, experiments, and plans whose day has not come."""
        trials = (Batch.Kind.SWEEP, Batch.Kind.EXPERIMENT)
        return self.exclude(batch__kind__in=trials).exclude(holds_from__gt=timezone.localdate())


class Run(Job):
    """One request for a plan. It outlives its group and layout, and keeps their names."""

    batch = models.ForeignKey(Batch, models.CASCADE, null=True)
    group = models.ForeignKey(ShoppingGroup, models.SET_NULL, null=True)
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True)
    group_name = models.CharField(max_length=NAME_LENGTH)
    layout_name = models.CharField(max_length=NAME_LENGTH)

    method = models.CharField(max_length=20, default="auto")
    effort = models.CharField(max_length=10, default="standard")
    seed = models.PositiveIntegerField(default=0)
    time_limit = models.FloatField(null=True)
    ratio = models.FloatField(null=True)
    fairness = models.FloatField(default=0.0)
    overrides = models.JSONField(default=dict, help_text="The settings asked for, over those of the group.")
    start = models.ForeignKey("self", models.SET_NULL, null=True, related_name="+", help_text="Re-planned from this.")
    publish = models.BooleanField(default=False, help_text="Publish the plan when it is finished.")
    day = models.DateField(null=True, help_text="The day that it plans ahead for. By default the day it is made.")
    without_rule = models.PositiveBigIntegerField(null=True, help_text="The rule whose cost a what-if asks.")

    # Filled with the snapshot.
    settings = models.JSONField(default=dict, help_text="The settings in force.")
    group_revision = models.PositiveBigIntegerField(null=True)
    catalog_revision = models.PositiveBigIntegerField(null=True)
    layout_revision = models.PositiveBigIntegerField(null=True)
    holds_from = models.DateField(null=True, help_text="The first day with the same rules and sale prices.")
    holds_until = models.DateField(null=True, help_text="The last day with the same rules and sale prices.")
    warnings = models.JSONField(default=list, help_text="What gave way, or was assumed, so that there is a plan.")

    # Filled by the worker.
    trace = models.JSONField(default=list, help_text="[seconds, best score, bound] as the run went.")
    score = models.FloatField(null=True)
    bound = models.FloatField(null=True)
    gap = models.FloatField(null=True)
    seconds = models.FloatField(null=True, help_text="Solving alone.")
    outcome = models.CharField(max_length=10, blank=True)
    report = models.JSONField(default=dict, help_text="Headline figures, none of them about one shopper.")

    objects = RunQuerySet.as_manager()

    TASK = "plan_run"

    class Meta(Job.Meta):
        default_related_name = "runs"
        indexes = [models.Index(fields=["batch", "status", "sent_at"], name="runs_waiting_in_a_batch")]

    @property
    def meaningful_gap(self) -> float | None:
        """A share of a bound of 0 is stored as 0, and says nothing of how near the plan is."""
        return None if self.bound == 0 and self.outcome != "optimal" else self.gap

    @property
    def is_early(self) -> bool:
        return self.holds_from is not None and self.holds_from > timezone.localdate()

    @property
    def has_lapsed(self) -> bool:
        return self.holds_until is not None and self.holds_until < timezone.localdate()

    @property
    def queue(self) -> Queue:
        # A manager watches a what-if, so it does not wait behind the night's work.
        in_bulk = self.batch is not None and self.batch.kind != Batch.Kind.SWEEP
        return Queue.BATCHES if in_bulk else Queue.PLANS


class CatalogSnapshot(models.Model):
    """A catalog as it was at one revision, shared by every run made from it."""

    store = models.ForeignKey(Store, models.CASCADE, related_name="+")
    catalog = models.ForeignKey(Catalog, models.SET_NULL, null=True, related_name="+")
    revision = models.PositiveBigIntegerField()
    data = models.BinaryField()
    product_ids = models.BinaryField(help_text="The products' keys in row order, as little-endian 64-bit integers.")
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["catalog", "revision"], name="one_snapshot_per_revision")]

    def __str__(self) -> str:
        return f"Catalog {self.catalog_id} at revision {self.revision}"


class RunInputs(models.Model):
    """The run's problem, in the format of tables/problems/snapshot.py. Kept apart so that lists of runs stay light."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="inputs")
    catalog = models.ForeignKey(CatalogSnapshot, models.RESTRICT, related_name="inputs")
    data = models.BinaryField()
    shoppers = models.ManyToManyField(Shopper, related_name="+", help_text="Whose data it holds, for erasure.")

    def __str__(self) -> str:
        return f"Inputs of run {self.run_id}"


class RunPlan(models.Model):
    """The plan, by position in the run's inputs, in the format of tables/problems/snapshot.py."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="plan")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Plan of run {self.run_id}"


class Publication(models.Model):
    """A plan that is, or was, the one that a group sees in a layout. It outlives both, as history."""

    group = models.ForeignKey(ShoppingGroup, models.SET_NULL, null=True, related_name="publications")
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True, related_name="publications")
    run = models.ForeignKey(Run, models.RESTRICT, related_name="publications")
    is_current = models.BooleanField(default=True)
    rolled_back = models.BooleanField(default=False)
    published_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    published_at = models.DateTimeField(auto_now_add=True)

    STORE_PATH = "run__store"

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["group", "layout"], condition=Q(is_current=True), name="one_published_plan")
        ]

    def __str__(self) -> str:
        return f"Plan {self.run_id} for {self.group_name} in {self.layout_name}"

    @property
    def group_name(self) -> str:
        return self.group.name if self.group else self.run.group_name

    @property
    def layout_name(self) -> str:
        return self.layout.name if self.layout else self.run.layout_name
