"""A store's home page."""

from django.http import HttpResponse
from django.shortcuts import render

from configurator.models import Store
from configurator.views.common import Request, store_page


@store_page("store-home")
def show(request: Request, store: Store) -> HttpResponse:
    return render(request, "setup/home.html", {"store": store})
