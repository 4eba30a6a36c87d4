"""Answers for requests that no view could serve. They touch no database, which may be what failed."""

import sys
from collections.abc import Callable

from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.template.loader import render_to_string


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


def _answer(request: HttpRequest, status: int, code: str, message: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"errors": [{"code": code, "field": None, "message": message}]}, status=status)
    return HttpResponse(render_to_string("error.html", {"message": message, "csrf_token": ""}), status=status)
