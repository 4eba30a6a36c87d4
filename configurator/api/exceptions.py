"""Every failure in one format: {"errors": [{"code", "field", "message"}]}."""

from collections.abc import Iterable, Iterator
from dataclasses import asdict
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import PermissionDenied, SuspiciousOperation
from django.http import Http404, HttpRequest, JsonResponse
from django.urls import resolve
from django.views.decorators.csrf import csrf_exempt
from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.settings import api_settings

from configurator.services.errors import Refused, Throttled
from configurator.tables.faults import BadFile, Fault
from configurator.tables.rows import COLUMN_NAMES

Error = dict[str, Any]


class ErrorSerializer(serializers.Serializer[Any]):
    code = serializers.CharField(help_text="For programs to tell errors apart.")
    field = serializers.CharField(allow_null=True, help_text="The input at fault, such as `settings.max_views`.")
    message = serializers.CharField()
    file = serializers.CharField(required=False, help_text="This and the rest place a fault in a file or in rows.")
    row = serializers.IntegerField(required=False, allow_null=True)
    column = serializers.CharField(required=False)
    value = serializers.CharField(required=False)


class ErrorsSerializer(serializers.Serializer[Any]):
    errors = ErrorSerializer(many=True)  # type: ignore[assignment]


class BadRows(Exception):
    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)


def exception_handler(exception: Exception, context: dict[str, Any]) -> JsonResponse | None:
    """None leaves the exception to the server's own handler, which logs it and answers 500 or 503."""
    match exception:
        case Throttled():
            return _response(429, [_error("throttled", exception)], {"Retry-After": str(exception.wait_seconds)})
        case Refused() if exception.field is None or context["request"].method == "DELETE":  # no input is at fault
            return _response(409, [_error("refused", exception)])
        case Refused():
            return _response(
                400, [_error("invalid", exception, COLUMN_NAMES.get(exception.field or "", exception.field))]
            )
        case BadFile():
            return _response(400, [_error("bad_file", "", "file") | asdict(fault) for fault in exception.faults])
        case BadRows():
            return _response(400, [_error("bad_row", "", "rows") | asdict(fault) for fault in exception.faults])
        case Http404():
            return _response(404, [_error("not_found", exception)])
        case PermissionDenied():
            return _response(403, [_error("permission_denied", exception)])
        case SuspiciousOperation():  # too many fields or files
            return _response(400, [_error("invalid", exception)])
        case APIException():
            challenge = {"WWW-Authenticate": "Bearer"} if exception.status_code == 401 else {}
            return _response(exception.status_code, list(_flattened(exception.detail)), challenge)
    return None


@csrf_exempt
@login_not_required
def unknown_route(request: HttpRequest) -> JsonResponse:
    lacks_slash = resolve(f"{request.path_info}/").func is not unknown_route
    hint = "End the address with a slash." if lacks_slash else "/api/v1/docs/ lists them."
    return _response(404, [_error("not_found", f"There is no such route. {hint}")])


def _flattened(detail: Any, path: str = "") -> Iterator[Error]:
    if isinstance(detail, str):
        yield _error(getattr(detail, "code", None) or "invalid", detail, path or None)
        return
    for key, inner in detail.items() if isinstance(detail, dict) else enumerate(detail):
        if key == api_settings.NON_FIELD_ERRORS_KEY or (isinstance(detail, list) and isinstance(inner, str)):
            yield from _flattened(inner, path)
        elif isinstance(key, int):
            yield from _flattened(inner, f"{path}[{key}]")
        else:
            yield from _flattened(inner, f"{path}.{key}" if path else key)


def _error(code: str, message: object, field: str | None = None) -> Error:
    return {"code": code, "field": field, "message": str(message)}


def _response(status: int, errors: list[Error], headers: dict[str, str] | None = None) -> JsonResponse:
    return JsonResponse({"errors": errors}, status=status, headers=headers)
