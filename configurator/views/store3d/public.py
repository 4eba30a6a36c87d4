"""The shoppers' page, and what its script asks. No account and no cookie: each request bears the link's secret."""

import json
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_POST, require_safe

from configurator.models import Invite
from configurator.services.errors import Refused, Throttled
from configurator.services.store3d import shopping
from configurator.services.visits.invites import LONGEST_GUEST_NAME, LinkRefused
from configurator.views.store3d.common import page_config

MOST_BODY_BYTES = 4_096
_FARTHEST = 10_000  # metres
_PRIVATE = {"Cache-Control": "no-store", "Referrer-Policy": "no-referrer", "X-Robots-Tag": "noindex"}


class _Malformed(ValueError):
    pass


def _by_link(view: Callable[[Invite, dict[str, Any]], Any]) -> Callable[[HttpRequest], HttpResponse]:
    @login_not_required
    @csrf_exempt
    @require_POST
    @wraps(view)
    def checked(request: HttpRequest) -> HttpResponse:
        declared = request.headers.get("Content-Length", "")
        if declared.isdecimal() and int(declared) > MOST_BODY_BYTES:
            return _refusal(413, "That request is too large.")
        secret = request.headers.get("Authorization", "").removeprefix("Bearer ")
        try:
            invite = shopping.invite_for(secret, request.META.get("REMOTE_ADDR", ""))
            return JsonResponse(view(invite, _body(request)) or {}, headers=_PRIVATE)
        except LinkRefused as refusal:
            return _refusal(403, str(refusal))
        except Http404:
            return _refusal(403, "This visit has ended. Thank you for coming.")
        except Throttled as refusal:
            return _refusal(429, str(refusal), {"Retry-After": str(refusal.wait_seconds)})
        except Refused as refusal:
            return _refusal(409, str(refusal))
        except _Malformed:
            return _refusal(400, "That request was not understood. Reload the page.")

    return checked


@login_not_required
@require_safe
def page(request: HttpRequest) -> HttpResponse:
    """The same for everyone, since the server never sees the link's fragment."""
    response = render(request, "store3d/enter.html", {"config": page_config(), "longest_name": LONGEST_GUEST_NAME})
    for name, value in _PRIVATE.items():
        response[name] = value
    return response


@_by_link
def door(invite: Invite, body: dict[str, Any]) -> Any:
    return shopping.door(invite)


@_by_link
def join(invite: Invite, body: dict[str, Any]) -> Any:
    return shopping.enter(invite, _text(body, "name"))


@_by_link
def sync(invite: Invite, body: dict[str, Any]) -> Any:
    pose, call = body.get("pose"), body.get("call")
    if pose is not None and not _are_numbers(pose, 4, (int, float)):
        raise _Malformed
    if call is not None and not (_are_numbers(call, 2, (int,)) and min(call) >= 0):
        raise _Malformed
    return shopping.sync(invite, pose, call and {"slot": call[0], "number": call[1]}, _text(body, "held"))


@_by_link
def event(invite: Invite, body: dict[str, Any]) -> None:
    match body.get("kind"):
        case "reached":
            shopping.reach(invite, _text(body, "slot"))
        case "opened":
            shopping.open_product(invite, _text(body, "product"))
        case "suggestion":
            shopping.take_suggestion(invite)
        case "left":
            shopping.leave(invite)
        case _:
            raise _Malformed


def _body(request: HttpRequest) -> dict[str, Any]:
    try:
        body = json.loads(request.body or "{}")
    except (ValueError, RecursionError):
        raise _Malformed from None
    if not isinstance(body, dict):
        raise _Malformed
    return body


def _text(body: dict[str, Any], name: str) -> str:
    if not isinstance(text := body.get(name, ""), str):
        raise _Malformed
    return text


def _are_numbers(values: Any, count: int, kinds: tuple[type, ...]) -> bool:
    is_a_list = isinstance(values, list) and len(values) == count
    return is_a_list and all(type(value) in kinds and abs(value) <= _FARTHEST for value in values)


def _refusal(status: int, message: str, headers: dict[str, str] | None = None) -> HttpResponse:
    return JsonResponse({"message": message}, status=status, headers=_PRIVATE | (headers or {}))
