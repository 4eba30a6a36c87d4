"""Stores, and who may do what in them."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils import timezone

NAME_LENGTH = 200
CODE_LENGTH = 255
MOST_SHUFFLED = 0.5
ZERO_TO_ONE = [MinValueValidator(0.0), MaxValueValidator(1.0)]


class Role(models.TextChoices):
    VIEWER = "viewer"
    EDITOR = "editor"
    OWNER = "owner"

    def covers(self, needed: "Role") -> bool:
        return Role.values.index(self) >= Role.values.index(needed)


class Store(models.Model):
    class Nightly(models.TextChoices):
        OFF = "off", "Do nothing"
        PLAN = "plan", "Plan again, for me to review"
        PUBLISH = "publish", "Plan again and publish"

    name = models.CharField(max_length=NAME_LENGTH)
    currency = models.CharField(max_length=8, blank=True, default="$", help_text="The sign shown before amounts.")
    conversion = models.FloatField(
        default=0.05,
        validators=[MinValueValidator(0.0001), MaxValueValidator(1.0)],
        help_text="The chance that a shopper buys a product they love, seen at an average slot.",
    )
    social_weight = models.FloatField(
        default=0.5, validators=ZERO_TO_ONE, help_text="How much company counts against a shopper's own taste."
    )
    nightly = models.CharField(
        max_length=10, choices=Nightly, default=Nightly.OFF, help_text="What happens to out-of-date plans overnight."
    )
    keep_days = models.PositiveIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(36_500)],
        help_text="Older plans that were never published, and older ended visits, are deleted overnight. "
        "Blank keeps everything.",
    )
    scheduled_since = models.DateTimeField(
        default=timezone.now, editable=False, help_text="No night before this is caught up on."
    )
    made_up = models.BooleanField(default=False, editable=False, help_text="A demo, with no real shoppers or sales.")
    created_at = models.DateTimeField(auto_now_add=True)
    one_category_per_section = models.BooleanField(
        default=False, help_text="Each section shows a shopper one category, where the catalog is deep enough."
    )
    max_per_family = models.PositiveIntegerField(
        null=True,
        blank=True,
        validators=[MinValueValidator(1)],
        help_text="The most near substitutes that a shopper sees, where the catalog is deep enough.",
    )
    party_links = models.BooleanField(
        default=False, help_text="Whoever has a visit's party link can come in as a guest, under a name that they type."
    )
    max_guests = models.PositiveIntegerField(
        default=12,
        validators=[MinValueValidator(1), MaxValueValidator(100)],
        help_text="The most guests that party links let into one visit.",
    )
    purchase_window = models.PositiveIntegerField(
        default=7,
        validators=[MaxValueValidator(365)],
        help_text="An imported order counts for a visit if its shopper saw the product at most this many days before.",
    )
    matched_window = models.PositiveIntegerField(
        default=7, editable=False, help_text="The window by which orders were last matched to visits."
    )
    shuffled_share = models.FloatField(
        default=0.0,
        validators=[MinValueValidator(0.0), MaxValueValidator(MOST_SHUFFLED)],
        help_text="The share of a shopper's slots that change products at random in a visit, to measure company.",
    )
    fitted_conversion = models.FloatField(null=True, editable=False, help_text="As last adopted from a fit.")
    fitted_social_weight = models.FloatField(null=True, editable=False, help_text="As last adopted from a fit.")

    STORE_PATH = "pk"

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def is_conversion_fitted(self) -> bool:
        """Until someone types another."""
        return self.conversion == self.fitted_conversion

    @property
    def is_social_weight_fitted(self) -> bool:
        return self.social_weight == self.fitted_social_weight


class Membership(models.Model):
    store = models.ForeignKey(Store, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=10, choices=Role)

    STORE_PATH = "store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["store", "user"], name="one_role_per_store")]

    def __str__(self) -> str:
        return f"{self.user} ({self.role})"

    @property
    def can_edit(self) -> bool:
        return Role(self.role).covers(Role.EDITOR)

    @property
    def is_owner(self) -> bool:
        return self.role == Role.OWNER


class PlanInput(models.Model):
    """A named part of a store that plans are made from. A plan is out of date once `revision` has moved on."""

    store = models.ForeignKey(Store, models.CASCADE)
    name = models.CharField(max_length=NAME_LENGTH)
    revision = models.PositiveBigIntegerField(default=0, editable=False)

    STORE_PATH = "store"

    class Meta:
        abstract = True
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["store", "name"], name="one_%(class)s_per_name")]

    def __str__(self) -> str:
        return self.name
