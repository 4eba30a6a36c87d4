"""Limits on how often something may be tried."""

import hashlib
import math
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from configurator.models import Attempt
from configurator.services.errors import Throttled


@dataclass(frozen=True)
class Throttle:
    what: str
    most: int
    seconds: int

    @transaction.atomic
    def count_attempt(self, who: object) -> None:
        """Counts one try, or refuses it."""
        now = timezone.now()
        recent = Attempt.objects.filter(key=self._key(who), expires_at__gt=now).order_by("-expires_at")
        if blocking := recent[self.most - 1 : self.most].first():
            raise Throttled(self.what, math.ceil((blocking.expires_at - now).total_seconds()))
        Attempt.objects.create(key=self._key(who), expires_at=now + timedelta(seconds=self.seconds))

    def reset(self, who: object) -> None:
        Attempt.objects.filter(key=self._key(who)).delete()

    def _key(self, who: object) -> str:
        # Hashed, since people type passwords into the name field.
        return hashlib.sha256(f"{self.what}:{who}".encode()).hexdigest()


def forget_expired() -> None:
    Attempt.objects.filter(expires_at__lt=timezone.now()).delete()
