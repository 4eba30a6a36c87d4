"""The OpenAPI description."""

from typing import Any

from drf_spectacular.authentication import TokenScheme
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import build_bearer_security_scheme_object

from configurator.api.errors import ErrorsSerializer

_FAILURES = {
    "4XX": "400 bad input, 401 no valid token, 403 not allowed, 404 not found, 409 not possible as things stand, "
    "413 too large, 415 not JSON, 422 Idempotency-Key reused, 429 too many (see Retry-After).",
    "503": "The database cannot be reached.",
}


class BearerScheme(TokenScheme):
    target_class = "configurator.api.auth.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> Any:
        return build_bearer_security_scheme_object("Authorization", "Bearer")


class Schema(AutoSchema):
    def get_operation(self, *arguments: Any, **options: Any) -> Any:
        operation = super().get_operation(*arguments, **options)
        if operation:
            content = {"application/json": {"schema": self.resolve_serializer(ErrorsSerializer, "response").ref}}
            for status, meaning in _FAILURES.items():
                operation["responses"][status] = {"description": meaning, "content": content}
        return operation

    def get_summary(self) -> str | None:
        """The first sentence of the description."""
        return self.get_description().partition("\n")[0].partition(". ")[0].removesuffix(".") or None


def close_bodies(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Says that a body takes no fields but its own."""
    for name, component in result["components"]["schemas"].items():
        if name.endswith("Request"):
            component["additionalProperties"] = False
    return result
