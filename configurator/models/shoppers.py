"""Shoppers, what they like, and whose company they enjoy."""

from django.db import models

from configurator.models.catalog import Catalog, Product
from configurator.models.jobs import Status
from configurator.models.stores import CODE_LENGTH, ZERO_TO_ONE, Store


class Shopper(models.Model):
    store = models.ForeignKey(Store, models.CASCADE, related_name="shoppers")
    code = models.CharField(max_length=CODE_LENGTH)
    name = models.TextField(blank=True)

    STORE_PATH = "store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["store", "code"], name="one_shopper_per_code")]

    def __str__(self) -> str:
        return self.name or self.code


class Friendship(models.Model):
    """Directed: what the shopper gains from the friend's company."""

    shopper = models.ForeignKey(Shopper, models.CASCADE, related_name="friendships")
    friend = models.ForeignKey(Shopper, models.CASCADE, related_name="friend_of")
    group = models.ForeignKey(
        "configurator.ShoppingGroup",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="+",
        help_text="The group that keeps this as its own; blank for the store's friend list.",
    )
    strength = models.FloatField(null=True, blank=True, validators=ZERO_TO_ONE, help_text="As the user gave it.")
    learned_strength = models.FloatField(
        null=True, blank=True, editable=False, help_text="An estimate. In a plan, a shopper's add up to at most 1."
    )

    STORE_PATH = "shopper__store"

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["shopper", "friend"], condition=models.Q(group=None), name="one_friendship_per_store"
            ),
            models.UniqueConstraint(fields=["group", "shopper", "friend"], name="one_friendship_per_group"),
            models.CheckConstraint(condition=~models.Q(shopper=models.F("friend")), name="no_friend_of_oneself"),
        ]

    def __str__(self) -> str:
        return f"{self.shopper} → {self.friend}"


class PreferencesManager(models.Manager["ShopperPreferences"]):
    def get_queryset(self) -> models.QuerySet["ShopperPreferences"]:
        """Adds `next_is_in_force`. It is read with the rows, so that no reader sees half of a learning."""
        finished = models.When(next_learning__status=Status.FINISHED, then=True)
        return super().get_queryset().annotate(next_is_in_force=models.Case(finished, default=False))  # type: ignore[no-redef]


class ShopperPreferences(models.Model):
    """For one catalog, packed: a row each would be millions. See services/setup/stored_preferences.py."""

    shopper = models.ForeignKey(Shopper, models.CASCADE, related_name="preferences")
    catalog = models.ForeignKey(Catalog, models.CASCADE, related_name="preferences")
    given = models.BinaryField(default=b"")
    learned = models.BinaryField(default=b"")
    from_popularity = models.BooleanField(default=False, help_text="The shopper had no history to learn from.")

    # A learning writes here, a few shoppers at a time. All of it comes into force at the moment that it finishes.
    next_learning = models.ForeignKey("configurator.Learning", models.SET_NULL, null=True, related_name="+")
    next_learned = models.BinaryField(null=True)
    next_from_popularity = models.BooleanField(null=True)
    next_is_in_force = False  # of a new row; the manager gives it for stored ones

    objects = PreferencesManager()

    STORE_PATH = "catalog__store"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["catalog", "shopper"], name="one_set_of_tastes")]

    def __str__(self) -> str:
        return f"Preferences of {self.shopper}"

    @property
    def learned_now(self) -> bytes:
        return bytes((self.next_learned or b"") if self.next_is_in_force else self.learned)

    @property
    def is_from_popularity(self) -> bool:
        return bool(self.next_from_popularity if self.next_is_in_force else self.from_popularity)


class SocialUtility(models.Model):
    """What the shopper gains from seeing the product with the friend. It counts only while they are friends."""

    shopper = models.ForeignKey(Shopper, models.CASCADE, related_name="+")
    friend = models.ForeignKey(Shopper, models.CASCADE, related_name="+")
    product = models.ForeignKey(Product, models.CASCADE, related_name="+")
    utility = models.FloatField()

    STORE_PATH = "shopper__store"

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["shopper", "friend", "product"], name="one_social_utility")]

    def __str__(self) -> str:
        return f"{self.shopper} with {self.friend} on {self.product}"


class GroupSocialUtility(models.Model):
    """What the shopper gains from seeing the product with exactly these friends."""

    shopper = models.ForeignKey(Shopper, models.CASCADE, related_name="+")
    friends = models.ManyToManyField(Shopper, related_name="+")
    product = models.ForeignKey(Product, models.CASCADE, related_name="+")
    utility = models.FloatField()

    STORE_PATH = "shopper__store"

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.shopper} in company on {self.product}"
