"""A POST that is sent again with the same Idempotency-Key makes nothing new."""

import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.exceptions import APIException, ValidationError

from configurator.models.api import Receipt

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
KEPT_FOR = timedelta(days=1)


class KeyReused(APIException):
    status_code = 422


def once(request: Any, make: Callable[[], Model]) -> tuple[int, bool]:
    """The id of what was made, and whether that was done by an earlier request.

    The receipt and the object are stored together or not at all. So a request that races waits on the receipt's unique
    key, and one that fails or is cut short leaves the key free.
    """
    key = request.headers.get(HEADER)
    if key is None:
        return make().pk, False
    if not 0 < len(key) <= LONGEST_KEY:
        raise ValidationError({HEADER: f"A key has 1 to {LONGEST_KEY} characters."})
    asked, now = _digest([request.path, dict(request.data.items())]), timezone.now()
    Receipt.objects.filter(expires_at__lt=now).delete()
    with transaction.atomic():
        receipt, is_new = Receipt.objects.get_or_create(
            user=request.user, key=_digest(key), defaults={"request": asked, "expires_at": now + KEPT_FOR}
        )
        if receipt.request != asked:
            raise KeyReused({HEADER: "This key was used for a different request. Use a new one."}, "key_reused")
        if receipt.made is None:
            receipt.made = make().pk
            receipt.save(update_fields=["made"])
    return receipt.made, not is_new


def _digest(value: Any) -> str:
    return salted_hmac(HEADER, json.dumps(value, sort_keys=True, default=_contents), algorithm="sha256").hexdigest()


def _contents(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()
