"""Answers for requests that no view could serve. They touch no database, which may be what failed."""

import sys
from collections.abc import Callable

from django.conf import settings
from django.core.exceptions import DisallowedHost, TooManyFieldsSent
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed, JsonResponse
from django.template.loader import render_to_string

from configurator.services.limits import MOST_JSON_BYTES
from configurator.tables.limits import MEGABYTE, MOST_UPLOAD_BYTES


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    if isinstance(exception, DisallowedHost):
        message = "Store Planner does not answer under this host name. Its operator sets that in STOREPLANNER_URL."
    elif isinstance(exception, TooManyFieldsSent):
        message = f"A form can send {settings.DATA_UPLOAD_MAX_NUMBER_FIELDS:,} values at most. Choose fewer at a time."
    else:
        message = "The request could not be read. Nothing was changed."
    return _answer(request, 400, "invalid", message)


def server_error(request: HttpRequest) -> HttpResponse:
    if isinstance(sys.exception(), OperationalError | InterfaceError):
        return _answer(request, 503, "unavailable", "The database cannot be reached. Please try again in a moment.")
    return _answer(request, 500, "server_error", "Something went wrong on our side. The server's log has the details.")


def refuse_null_characters(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware. PostgreSQL cannot even search for the character, and no identifier holds it."""

    def checked(request: HttpRequest) -> HttpResponse:
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):
            return _answer(request, 400, "invalid", "The address holds a null character.")
        return respond(request)

    return checked


def refuse_large_bodies(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware. It goes by the declared length, so that nobody sends a gigabyte only to be refused."""

    def checked(request: HttpRequest) -> HttpResponse:
        declared = request.headers.get("Content-Length", "")
        length = int(declared) if declared.isdecimal() else 0
        if request.content_type != "multipart/form-data":
            most, advice = MOST_JSON_BYTES, f"A body can hold {MOST_JSON_BYTES:,} bytes at most. Import more as a file."
        else:
            most = MOST_UPLOAD_BYTES + MEGABYTE  # the form's other fields
            advice = f"The file is larger than {MOST_UPLOAD_BYTES / MEGABYTE:,g} MB. Zip it or split it."
        return _answer(request, 413, "too_large", advice) if length > most else respond(request)

    return checked


def explain_wrong_method(respond: Callable[[HttpRequest], HttpResponse]) -> Callable[[HttpRequest], HttpResponse]:
    """Middleware. A button's address may be opened from a bookmark or the history, and Django's 405 is a blank page."""

    def explained(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        if isinstance(response, HttpResponseNotAllowed):
            answer = _answer(
                request, 405, "method_not_allowed", "This address cannot be used in that way. Nothing was changed."
            )
            answer["Allow"] = response["Allow"]
            return answer
        return response

    return explained


def _answer(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"code": code, "field": None, "message": message}]}, status=status)
    return HttpResponse(render_to_string("error.html", {"message": message, "csrf_token": ""}), status=status)
