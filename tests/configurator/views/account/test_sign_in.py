from datetime import timedelta

from django.test import Client
from django.urls import reverse
from django.utils import timezone

from configurator.models import Attempt, Token
from configurator.services.account import accounts, tokens
from tests.support import PASSWORD


def sign_in(client, password, **extra):
    return client.post(reverse("sign-in"), {"username": "owner", "password": password}, **extra)


def test_guessing_is_throttled_without_locking_out_other_addresses(owner, client):
    for _ in range(accounts.SIGN_IN.most):
        assert "correct username" in sign_in(client, "a guess").text

    assert "Too many attempts" in sign_in(client, PASSWORD).text
    assert sign_in(Client(), PASSWORD, REMOTE_ADDR="127.0.0.2").status_code == 302

    Attempt.objects.update(expires_at=timezone.now())
    assert sign_in(client, PASSWORD).status_code == 302


def test_changing_the_password_signs_out_everywhere_else(owner, signed_in, client):
    sign_in(client, PASSWORD)
    new = "quite another phrase"
    signed_in.post(reverse("password-change"), {"old_password": PASSWORD, "new_password1": new, "new_password2": new})

    assert signed_in.get(reverse("account")).status_code == 200
    assert client.get(reverse("account")).status_code == 302
    assert sign_in(client, new).status_code == 302


def test_a_token_is_shown_once_kept_hashed_and_revocable(owner, signed_in):
    secret = signed_in.post(reverse("account"), {"name": "Reports", "days": 7, "read_only": "on"}).context["secret"]

    token = tokens.verify(secret)
    assert (token.user, token.read_only) == (owner, True)
    assert secret not in repr(list(Token.objects.values())) + signed_in.get(reverse("account")).text

    signed_in.post(reverse("token-revoke", args=[token.pk]))
    assert tokens.verify(secret) is None


def test_a_token_stops_working_when_it_expires(owner):
    _, secret = tokens.issue(owner, "Brief", expires_at=timezone.now() + timedelta(days=1))
    Token.objects.update(expires_at=timezone.now())
    assert tokens.verify(secret) is None


def test_nobody_revokes_anothers_token(signed_in, outsider):
    token, secret = tokens.issue(outsider, "Theirs")
    assert signed_in.post(reverse("token-revoke", args=[token.pk])).status_code == 404
    assert tokens.verify(secret) == token
