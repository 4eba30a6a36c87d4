"""What a token allows. The caller's role in the store is checked by `BaseViewSet`."""

from rest_framework.exceptions import NotAuthenticated, PermissionDenied
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from configurator.models import Token


class TokenPermission(BasePermission):
    def has_permission(self, request: Request, view: object) -> bool:
        if not isinstance(request.auth, Token):
            raise NotAuthenticated("Send the header “Authorization: Bearer <token>”. Your account page makes tokens.")
        if request.auth.read_only and request.method not in SAFE_METHODS:
            raise PermissionDenied("This token is read-only.", "read_only_token")
        return True
