"""The list of a user's stores, and each store's settings."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from configurator.services import access
from configurator.views.common import Request


def arrive(request: Request) -> HttpResponse:
    """Someone with a single store has nothing to choose."""
    own = access.stores_of(request.user)[:2]
    return redirect("store-home", own[0].pk) if len(own) == 1 else index(request)


def index(request: Request) -> HttpResponse:
    return render(request, "setup/stores.html", {"stores": access.stores_of(request.user)})
