"""What every page shares."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import Any
from urllib.parse import urlsplit

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.http import url_has_allowed_host_and_scheme
from django_htmx.http import HttpResponseClientRefresh
from django_htmx.middleware import HtmxDetails

from configurator.models import Membership, Role
from configurator.services import access
from configurator.services.errors import Refused


class Request(HttpRequest):
    """A request that has passed the middleware and, on a store's pages, `store_page`."""

    user: User
    htmx: HtmxDetails
    membership: Membership
    section: str


View = Callable[..., HttpResponseBase]


def store_page(section: str, *, read: Role = Role.VIEWER, write: Role = Role.EDITOR) -> Callable[[View], View]:
    """Turns the URL's `store_id` into the `store`, if the caller's role allows. `section` is its place in the menu.

    A refusal that the view leaves uncaught becomes a message on the page that the user came from.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def checked(request: Request, store_id: int, **arguments: Any) -> HttpResponseBase:
            needed = read if request.method in ("GET", "HEAD") else write
            request.membership = access.membership(request.user, store_id, needed)
            request.section = section
            try:
                return view(request, request.membership.store, **arguments)
            except Refused as refusal:
                messages.error(request, str(refusal))
                return _back(request, store_id)

        return checked

    return decorate


@contextmanager
def refusals_on(form: BaseForm) -> Iterator[None]:
    """Shows a service's refusal beside the field that it names. Redirect inside the block, render after it."""
    try:
        yield
    except Refused as refusal:
        field = (refusal.field or "").removeprefix("settings.")
        form.add_error(field if field in form.fields else None, str(refusal))


def page_of(request: HttpRequest, items: Any, size: int = 50) -> Page[Any]:
    """For parts/pager.html."""
    return Paginator(items, size).get_page(request.GET.get("page"))


def came_from(request: HttpRequest) -> str | None:
    """The path and query of the page that sent the request, if that is one of ours."""
    origin = request.headers.get("Referer", "")
    hosts = {request.get_host(), urlsplit(request.build_absolute_uri()).netloc}
    if not url_has_allowed_host_and_scheme(origin, hosts):
        return None
    path = urlsplit(origin)._replace(scheme="", netloc="").geturl()
    return path if path.startswith("/") and url_has_allowed_host_and_scheme(path, None) else None


def _back(request: Request, store_id: int) -> HttpResponse:
    if request.htmx:
        return HttpResponseClientRefresh()
    origin = came_from(request)
    would_loop = request.method == "GET" and origin == request.get_full_path()
    return redirect(origin) if origin and not would_loop else redirect("store-home", store_id)
