"""The addresses that are given to shoppers, by pages and the API alike."""

from django.http import HttpRequest
from django.urls import reverse


def invite_url(request: HttpRequest, secret: str) -> str:
    """The secret is the fragment, which browsers send neither to a server nor in a Referer. So no log can hold it."""
    return f"{request.build_absolute_uri(reverse('enter'))}#{secret}"
