"""A POST that is sent again with the same Idempotency-Key does nothing new."""

import hashlib
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Model
from django.utils import timezone
from django.utils.crypto import salted_hmac
from rest_framework.exceptions import APIException, ValidationError
from rest_framework.utils.encoders import JSONEncoder

from configurator.models.api import Receipt
from configurator.services.errors import Refused

HEADER = "Idempotency-Key"
REPLAYED = {"Idempotent-Replayed": "true"}
LONGEST_KEY = 255
KEPT_FOR = timedelta(days=1)


class KeyReused(APIException):
    status_code = 422


def make_once(request: Any, make: Callable[[], Model]) -> tuple[int, bool]:
    """The id of what was made, and whether that was done by an earlier request."""
    if HEADER not in request.headers:
        return make().pk, False
    with _receipt(request) as (receipt, is_replay):
        if receipt.made is None:
            receipt.made = make().pk
    return receipt.made, is_replay


def answer_once(request: Any, answer: Callable[[], Any], secret: str | None) -> tuple[Any, bool]:
    """The answer, and whether it is an earlier request's. Its field `secret` is not kept, and is null in a replay."""
    if HEADER not in request.headers:
        return answer(), False
    with _receipt(request) as (receipt, is_replay):
        if not is_replay:
            data = answer()
            receipt.answer = json.dumps(data | {secret: None} if secret else data, cls=JSONEncoder)
            return data, False
    if not receipt.answer:
        raise Refused("This request was carried out before. Its answer was dropped when a shopper was erased.")
    return json.loads(receipt.answer), True


@contextmanager
def _receipt(request: Any) -> Iterator[tuple[Receipt, bool]]:
    """The receipt and the request's work are stored together or not at all.

    So a request that races waits on the receipt's unique key, and one that fails or is cut short leaves the key free.
    """
    key = request.headers[HEADER]
    if not 0 < len(key) <= LONGEST_KEY:
        raise ValidationError({HEADER: f"A key has 1 to {LONGEST_KEY} characters."})
    asked, now = _digest([request.path, dict(request.data.items())]), timezone.now()
    new = {"request": asked, "expires_at": now + KEPT_FOR, "store_id": request.resolver_match.kwargs.get("store_id")}
    with transaction.atomic():
        Receipt.objects.filter(user=request.user, key=_digest(key), expires_at__lt=now).delete()
        receipt, is_new = Receipt.objects.get_or_create(user=request.user, key=_digest(key), defaults=new)
        if receipt.request != asked:
            raise KeyReused({HEADER: "This key was used for a different request. Use a new one."}, "key_reused")
        yield receipt, not is_new
        if is_new:
            receipt.save(update_fields=["made", "answer"])


def _digest(value: Any) -> str:
    return salted_hmac(HEADER, json.dumps(value, sort_keys=True, default=_contents), algorithm="sha256").hexdigest()


def _contents(file: UploadedFile) -> str:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    return digest.hexdigest()
