"""The caller's own API tokens."""

from datetime import datetime
from typing import Any

from django.db.models import QuerySet
from rest_framework import serializers

from configurator.api.serializers import IdField, StrictModelSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Token
from configurator.services.account import tokens
from configurator.services.errors import Refused


class TokenSerializer(StrictModelSerializer):
    store = IdField(source="store_id", required=False, allow_null=True, help_text="The only store that it opens.")

    class Meta:
        model = Token
        fields = [
            "id",
            "name",
            "prefix",
            "read_only",
            "expires_at",
            "created_at",
            "last_used_at",
            "store",
            "visits_only",
        ]


class IssuedTokenSerializer(TokenSerializer):
    secret = serializers.CharField(allow_null=True, help_text="It is shown only now, and is null in a replay.")

    class Meta(TokenSerializer.Meta):
        fields = [*TokenSerializer.Meta.fields, "secret"]


class TokenViewSet(CollectionViewSet):
    """Your own tokens."""

    queryset = Token.objects.all()
    serializer_class = TokenSerializer
    lookup_url_kwarg = "token_id"
    search_fields = ("name",)
    ordering_fields = ("name", "expires_at", "last_used_at")

    def get_queryset(self) -> QuerySet[Token]:
        return self.user.tokens.all()

    @operation("post", body=TokenSerializer, response=IssuedTokenSerializer, status=201, secret="secret")
    def create(self, expires_at: datetime | None = None, **fields: Any) -> dict[str, Any]:
        """Make a token. It expires no later than the one that you make it with."""
        latest = self.token.expires_at
        if expires_at and latest and expires_at > latest:
            raise Refused(
                f"It cannot outlast the token that makes it, which ends at {latest.isoformat()}.", "expires_at"
            )
        token, secret = tokens.issue(self.user, expires_at=expires_at or latest, **fields)
        return vars(token) | {"secret": secret}

    @operation("delete", status=204)
    def destroy(self, token: Token) -> None:
        """Revoke a token."""
        tokens.revoke(token)
