"""Who is asking. Only a token counts: a session cookie does not, so there is nothing for another site to forge."""

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from configurator.models import Token
from configurator.services.account import tokens


class BearerAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[object, Token] | None:
        scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
        if scheme.lower() not in ("bearer", "token"):
            return None
        token = tokens.verify(secret.strip())
        if token is None:
            raise AuthenticationFailed("This token is unknown, expired or revoked.")
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Bearer"
