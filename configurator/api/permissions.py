"""What a token allows. The caller's role in the store is checked by `BaseViewSet`."""

from typing import Any

from django.http import Http404
from rest_framework.exceptions import NotAuthenticated, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from configurator.models import Token


class TokenPermission(BasePermission):
    """A limited token is refused wherever it is not expressly allowed, so a new route starts out closed to it."""

    def has_permission(self, request: Request, view: Any) -> bool:
        token = request.auth
        if not isinstance(token, Token):
            raise NotAuthenticated("Send the header “Authorization: Bearer <token>”. Your account page makes tokens.")
        if token.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied("This token is read-only.", "read_only_token")
        if token.visits_only and view.action not in view.for_visit_tokens:
            raise PermissionDenied("This token can only run visits and read shelves.", "limited_token")
        if token.store_id is not None:
            if view.kwargs.get("store_id", token.store_id) != token.store_id:
                raise Http404("No such store.")
            if "store_id" not in view.kwargs and (view.route_name(), view.action) != ("store", "list"):
                raise PermissionDenied("This token works within one store only.", "limited_token")
        return True
