"""What only the API needs to remember."""

from django.conf import settings
from django.db import models

from configurator.models.stores import Store


class Receipt(models.Model):
    """What a request with an Idempotency-Key made, or else what it answered."""

    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64)
    request = models.CharField(max_length=64)
    made = models.PositiveBigIntegerField(null=True, help_text="The id of the run, batch or other object.")
    store = models.ForeignKey(Store, models.CASCADE, null=True, related_name="+")
    answer = models.TextField(default="", help_text="As JSON, without secrets. Blank if it named an erased shopper.")
    expires_at = models.DateTimeField(db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_request_per_key")]

    def __str__(self) -> str:
        return self.key
