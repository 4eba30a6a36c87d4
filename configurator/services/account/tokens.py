"""API tokens."""

import hashlib
import secrets
from datetime import datetime, timedelta

from django.contrib.auth.models import User
from django.utils import timezone

from configurator.models import Token
from configurator.services import access
from configurator.services.errors import Refused

_USE_NOTED_EVERY = timedelta(minutes=5)  # a VR client polls, and its reads should not each be a write


def issue(
    user: User,
    name: str,
    *,
    read_only: bool = False,
    expires_at: datetime | None = None,
    store_id: int | None = None,
    visits_only: bool = False,
) -> tuple[Token, str]:
    """The token and its secret, which cannot be had again."""
    if expires_at is not None and expires_at <= timezone.now():
        raise Refused("The expiry must lie in the future.", "expires_at")
    if store_id is not None and not access.stores_of(user).filter(pk=store_id).exists():
        raise Refused(f"{user} works in no store with the id {store_id}.", "store")
    secret = f"sp_{secrets.token_urlsafe(32)}"
    token = user.tokens.create(
        name=name,
        digest=_digest(secret),
        prefix=secret[:9],
        read_only=read_only,
        expires_at=expires_at,
        store_id=store_id,
        visits_only=visits_only,
    )
    return token, secret


def revoke(token: Token) -> None:
    token.delete()


def verify(secret: str) -> Token | None:
    now = timezone.now()
    live = Token.objects.select_related("user").filter(user__is_active=True).exclude(expires_at__lte=now)
    token = live.filter(digest=_digest(secret)).first()
    if token and (token.last_used_at is None or token.last_used_at < now - _USE_NOTED_EVERY):
        Token.objects.filter(pk=token.pk).update(last_used_at=now)
    return token


def _digest(secret: str) -> str:
    # A fast hash is enough: the secret is 256 random bits, not a password.
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()
