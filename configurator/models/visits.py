"""Groups that are in the store now, or were."""

from uuid import uuid4

from django.conf import settings
from django.db import models
from django.utils import timezone

from configurator.models.groups import ShoppingGroup
from configurator.models.layouts import Layout
from configurator.models.runs import CatalogSnapshot, Run
from configurator.models.shoppers import Shopper
from configurator.models.stores import CODE_LENGTH, NAME_LENGTH, Store


class Visit(models.Model):
    """It keeps its own copy of the problem, and so outlives its plan, group and layout. Every change locks this row."""

    store = models.ForeignKey(Store, models.CASCADE)
    run = models.ForeignKey(Run, models.SET_NULL, null=True, help_text="The published plan that it started from.")
    group = models.ForeignKey(ShoppingGroup, models.SET_NULL, null=True)
    layout = models.ForeignKey(Layout, models.SET_NULL, null=True)
    catalog = models.ForeignKey(CatalogSnapshot, models.RESTRICT)
    stock_revision = models.PositiveBigIntegerField(
        default=0, help_text="Of the catalog, when its stock was last read."
    )
    group_name = models.CharField(max_length=NAME_LENGTH)
    layout_name = models.CharField(max_length=NAME_LENGTH)
    simulated = models.BooleanField(default=False, help_text="Its events are made up.")
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    changed_at = models.DateTimeField(default=timezone.now)
    ended_at = models.DateTimeField(null=True, db_index=True)

    version = models.PositiveBigIntegerField(default=0, help_text="Rises with every change.")
    inside = models.PositiveIntegerField(default=0, help_text="How many shoppers are in the store.")
    plan = models.BinaryField()
    state = models.JSONField(default=dict, help_text="See services/visits/state.py.")
    inputs_key = models.UUIDField(default=uuid4, help_text="New whenever its inputs change, so readers can keep them.")
    measure = models.CharField(max_length=10, default="profit", help_text="Profit, revenue or score.")
    earned = models.FloatField(null=True, help_text="By the time that it ended, at a conversion of 1.")

    wants_replan = models.BooleanField(default=False)
    sent_at = models.DateTimeField(null=True, help_text="When the re-plan was last asked for.")
    claimed_at = models.DateTimeField(null=True, help_text="Since when a worker has been re-planning it.")
    replans = models.PositiveIntegerField(default=0, help_text="How many re-plans have improved it.")

    seconds_played = models.PositiveIntegerField(default=0, help_text="Of a simulation.")
    nudged_at = models.DateTimeField(default=timezone.now, help_text="When a simulation was last asked to go on.")
    walk_in = models.BooleanField(default=False, help_text="It started from a list of shoppers, not from a plan.")
    arm = models.ForeignKey(
        "configurator.Arm", models.SET_NULL, null=True, help_text="Of the experiment that it is in."
    )
    group_code = models.CharField(max_length=40, blank=True, help_text="Shared by the visits of one group or party.")

    STORE_PATH = "store"
    REPLAN_TASK = "replan_visit"
    SIMULATE_TASK = "simulate_visit"

    class Meta:
        ordering = ["-pk"]
        default_related_name = "visits"

    def __str__(self) -> str:
        return f"visit {self.pk}"

    @property
    def is_live(self) -> bool:
        return self.ended_at is None

    @property
    def scale(self) -> float:
        """What `earned` is multiplied by. A score does not depend on the conversion."""
        return 1.0 if self.measure == "score" else self.store.conversion

    @property
    def currency(self) -> str:
        return "" if self.measure == "score" else self.store.currency

    @property
    def amount_earned(self) -> float | None:
        return None if self.earned is None else self.earned * self.scale

    @property
    def is_replanning(self) -> bool:
        return self.is_live and (self.wants_replan or self.claimed_at is not None)


class VisitInputs(models.Model):
    """Its problem, in the format of tables/problems/snapshot.py. Kept apart: it is large and seldom changes."""

    visit = models.OneToOneField(Visit, models.CASCADE, primary_key=True, related_name="inputs")
    data = models.BinaryField()

    def __str__(self) -> str:
        return f"Inputs of visit {self.visit_id}"


class VisitMention(models.Model):
    """A shopper's code that the visit holds somewhere, so that erasure finds it."""

    visit = models.ForeignKey(Visit, models.CASCADE, related_name="mentions")
    code = models.CharField(max_length=CODE_LENGTH, db_index=True)
    shopper = models.ForeignKey(Shopper, models.RESTRICT, null=True, related_name="+", help_text="Blank for a guest.")

    class Meta:
        constraints = [models.UniqueConstraint(fields=["visit", "code"], name="one_mention_per_code")]

    def __str__(self) -> str:
        return self.code


class Invite(models.Model):
    """A link into a visit, for one shopper or for a party's guests."""

    visit = models.ForeignKey(Visit, models.CASCADE, related_name="invites")
    digest = models.CharField(max_length=64, unique=True, help_text="Of its secret.")
    shopper = models.CharField(max_length=CODE_LENGTH, blank=True, help_text="A code. Blank in a party link.")
    is_guest = models.BooleanField(default=False, help_text="Its shopper came by a party link.")
    created_at = models.DateTimeField(auto_now_add=True)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)
    entered_at = models.DateTimeField(null=True, db_index=True, help_text="Set while its shopper is inside by it.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"link to visit {self.visit_id}"

    @property
    def is_party(self) -> bool:
        return not self.shopper


class VisitEvent(models.Model):
    """What a client reported. Its id is kept as a hash, since clients build ids from shoppers' names."""

    class Kind(models.TextChoices):
        JOINED = "joined"
        REACHED = "reached"
        LEFT = "left"
        SOLD_OUT = "sold_out"
        OPENED = "opened"
        BOUGHT = "bought"

    class Outcome(models.TextChoices):
        APPLIED = "applied"
        WAITING = "waiting"  # for its shopper to join
        IGNORED = "ignored"  # it told nothing new

    visit = models.ForeignKey(Visit, models.CASCADE, related_name="events")
    key = models.CharField(max_length=64)
    digest = models.CharField(max_length=64, blank=True, help_text="Of all that it said. Blank after an erasure.")
    kind = models.CharField(max_length=10, choices=Kind)
    shopper = models.CharField(max_length=CODE_LENGTH, blank=True)
    slot = models.CharField(max_length=CODE_LENGTH, blank=True)
    product = models.CharField(max_length=CODE_LENGTH, blank=True)
    at = models.DateTimeField(null=True, help_text="When it happened, by the client's clock.")
    received_at = models.DateTimeField(auto_now_add=True)
    outcome = models.CharField(max_length=10, choices=Outcome)
    quantity = models.IntegerField(null=True, help_text="Of a purchase: 1 if blank, and below 0 for a return.")

    class Meta:
        ordering = ["-pk"]
        constraints = [models.UniqueConstraint(fields=["visit", "key"], name="one_event_per_id")]

    def __str__(self) -> str:
        return f"{self.kind} in visit {self.visit_id}"
