"""The OpenAPI description."""

from functools import cache
from inspect import getdoc
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.authentication import TokenScheme
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import build_bearer_security_scheme_object
from drf_spectacular.renderers import OpenApiJsonRenderer

from configurator.api.exceptions import ErrorsSerializer
from configurator.api.serializers import StrictSerializer

_FAILURES = {
    "4XX": "400 bad input, 401 no valid token, 403 not allowed, 404 not found, 409 not possible as things stand, "
    "411 no Content-Length, 413 too large, 415 not JSON, 422 Idempotency-Key reused, 429 too many.",
    "503": "The database cannot be reached.",
}


@login_not_required
@require_safe
def serve(request: HttpRequest) -> HttpResponse:
    return HttpResponse(document(), content_type=OpenApiJsonRenderer.media_type)


@csrf_exempt
@login_not_required
@require_safe
def root(request: HttpRequest) -> JsonResponse:
    """Where to go from /api/v1/."""
    routes = {"docs": "docs", "schema": "schema", "stores": "store-list", "tokens": "token-list"}
    return JsonResponse({name: request.build_absolute_uri(reverse(f"api:{route}")) for name, route in routes.items()})


@cache
def document() -> bytes:
    """Made once: that takes about a second, and anyone may ask for it."""
    return OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})


class BearerScheme(TokenScheme):
    target_class = "configurator.api.authentication.BearerAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> Any:
        return build_bearer_security_scheme_object("Authorization", "Bearer")


class Schema(AutoSchema):
    view: Any  # a BaseViewSet, which cannot be imported while the framework loads this class

    def get_operation(self, *arguments: Any, **options: Any) -> Any:
        operation = super().get_operation(*arguments, **options)
        if operation:
            content = {"application/json": {"schema": self.resolve_serializer(ErrorsSerializer, "response").ref}}
            for status, meaning in _FAILURES.items():
                operation["responses"][status] = {"description": meaning, "content": content}
            operation["x-about-tag"] = getdoc(self.view)
        return operation

    def get_tags(self) -> list[str]:
        return ["stores"] if self.view.lookup_url_kwarg == "store_id" else super().get_tags()

    def get_operation_id(self) -> str:
        """Such as runs_cancel. Generated clients name their methods by it."""
        return f"{self.get_tags()[0]}_{self.view.action}"

    def get_summary(self) -> str | None:
        """The first sentence of the description."""
        return self.get_description().partition("\n")[0].partition(". ")[0].removesuffix(".") or None

    def _map_basic_serializer(self, serializer: Any, direction: Any) -> Any:
        """A field that is optional in a request is still in every answer."""
        mapped = super()._map_basic_serializer(serializer, direction)
        if not type(serializer).__doc__:  # an inherited one is about our code
            mapped.pop("description", None)
        if direction == "response" and isinstance(serializer, StrictSerializer) and not serializer.is_sparse:
            mapped["required"] = list(mapped["properties"])
        return mapped


def close_bodies(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Says that a body takes no fields but its own."""
    for name, component in result["components"]["schemas"].items():
        if name.endswith("Request"):
            component["additionalProperties"] = False
    return result


def describe_tags(result: dict[str, Any], **_: Any) -> dict[str, Any]:
    """Heads each resource's operations with its docstring."""
    operations = [operation for path in result["paths"].values() for operation in path.values()]
    about = {operation["tags"][0]: operation.pop("x-about-tag") for operation in operations}
    return result | {"tags": [{"name": name, "description": text} for name, text in about.items()]}
