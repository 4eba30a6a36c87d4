"""API tokens, throttles, and the log of who did what."""

from django.conf import settings
from django.db import models

from configurator.models.shoppers import Shopper
from configurator.models.stores import NAME_LENGTH, Store


class Token(models.Model):
    """Acts as its user. Only a hash is kept, so it can be shown just once."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="tokens")
    name = models.CharField(max_length=NAME_LENGTH)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    prefix = models.CharField(max_length=12, editable=False, help_text="Its first characters, to recognise it by.")
    read_only = models.BooleanField(default=False)
    store = models.ForeignKey(
        Store, models.CASCADE, null=True, blank=True, related_name="+", help_text="The only store that it opens."
    )
    visits_only = models.BooleanField(default=False, help_text="It can run visits and read shelves, and nothing else.")
    expires_at = models.DateTimeField(null=True, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name


class Attempt(models.Model):
    """One try at something throttled. In the database, so that every web process counts the same."""

    key = models.CharField(max_length=64)
    expires_at = models.DateTimeField()

    class Meta:
        indexes = [models.Index(fields=["key", "expires_at"], name="attempts_by_key")]

    def __str__(self) -> str:
        return self.key


class Activity(models.Model):
    store = models.ForeignKey(Store, models.CASCADE, related_name="activity")
    username = models.CharField(max_length=150, blank=True, help_text="Blank for the schedule and the command line.")
    text = models.TextField()
    shoppers = models.ManyToManyField(Shopper, related_name="+", help_text="Whom the text names, for erasure.")
    at = models.DateTimeField(auto_now_add=True)

    STORE_PATH = "store"

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.text
