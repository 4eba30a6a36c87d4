"""People who sign in. There is no default password: each new one is random, and shown once."""

import secrets

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError

from configurator.services.account.throttles import Throttle
from configurator.services.errors import Refused

SIGN_IN = Throttle("attempts to sign in", most=10, seconds=300)


def create(username: str) -> tuple[User, str]:
    user, password = User(username=username), _new_password()
    user.set_password(password)
    try:
        user.full_clean()
    except ValidationError as error:
        raise Refused(error.messages[0], "username") from None
    user.save()
    return user, password


def named(username: str) -> User:
    user = User.objects.filter(username=username).first()
    if user is None:
        raise Refused(f"There is no account named “{username}”.", "username")
    return user


def reset_password(user: User) -> str:
    """Also signs the user out everywhere."""
    password = _new_password()
    user.set_password(password)
    user.save(update_fields=["password"])
    return password


def _new_password() -> str:
    return "-".join("".join(secrets.choice("abcdefghjkmnpqrstuvwxyz23456789") for _ in range(5)) for _ in range(4))
