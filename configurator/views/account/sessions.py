"""Asking for a sign-in."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import middleware
from django.contrib.auth.views import redirect_to_login
from django.http import HttpRequest, HttpResponseRedirect

from configurator.views.common import came_from


class LoginRequiredMiddleware(middleware.LoginRequiredMiddleware):
    def handle_no_permission(self, request: HttpRequest, view_func: Any) -> HttpResponseRedirect:
        """A form cannot be sent again by a redirect, so signing in leads back to the page that held it."""
        if request.method in ("GET", "HEAD"):
            return super().handle_no_permission(request, view_func)
        messages.warning(request, "You were signed out, so that was not done. Sign in, and then do it again.")
        return redirect_to_login(came_from(request) or "/")
