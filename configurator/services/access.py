"""The only way from a request to a store's objects."""

from typing import Any, TypeVar

from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import Http404
from django.shortcuts import get_object_or_404

from configurator.models import Membership, Role, Store

Owned = TypeVar("Owned", bound=Model)


def stores_of(user: User) -> QuerySet[Store]:
    return Store.objects.filter(memberships__user=user)


def membership(user: User, store_id: int, needed: Role = Role.VIEWER) -> Membership:
    """To an outsider the store does not exist. A member whose role falls short is told so."""
    found = Membership.objects.select_related("store").filter(user=user, store__pk=store_id).first()
    if found is None:
        raise Http404("No such store.")
    if not Role(found.role).covers(needed):
        raise PermissionDenied(f"This needs the {needed} role in {found.store}, and yours is {found.role}.")
    return found


def owned(store: Store, source: type[Owned] | QuerySet[Owned]) -> QuerySet[Owned]:
    """The store's own objects of a model or queryset: also the choices for any id in a form or request body."""
    queryset: QuerySet[Any] = source if isinstance(source, QuerySet) else source._default_manager.all()
    return queryset.filter(**{queryset.model.STORE_PATH: store.pk})


def fetch(store: Store, source: type[Owned] | QuerySet[Owned], pk: int | str) -> Owned:
    try:
        return get_object_or_404(owned(store, source), pk=pk)
    except ValueError:
        raise Http404("That is not an id.") from None
