"""A store's members, and the log of what they did."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from configurator.models import Membership, Role, Store
from configurator.services import access
from configurator.services.account import members
from configurator.services.errors import Refused
from configurator.views.account.forms import MemberForm, RoleForm
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.editing import is_changed


@never_cache
@store_page("members", write=Role.OWNER)
def team(request: Request, store: Store) -> HttpResponse:
    form, added, password = MemberForm(request.POST or None), None, None
    if form.is_valid():
        with refusals_on(form):
            added, password = members.add(store, request.user, **form.cleaned_data)
            form = MemberForm()
    context = {"form": form, "added": added, "password": password, "roles": Role.choices}
    return render(request, "account/team.html", context | {"team": store.memberships.select_related("user")})


@store_page("members", write=Role.OWNER)
@require_POST
def change_role(request: Request, store: Store, membership_id: int) -> HttpResponse:
    membership, form = access.fetch(store, Membership, membership_id), RoleForm(request.POST)
    if not form.is_valid():
        raise Refused(f"A role is one of {', '.join(Role.values)}.")
    if is_changed(request, "role", membership.role):
        members.change_role(membership, request.user, form.cleaned_data["role"])
    messages.success(request, f"The role of {membership.user} is now {membership.role}.")
    return redirect("members", store.pk)


@store_page("members", write=Role.OWNER)
@require_POST
def remove(request: Request, store: Store, membership_id: int) -> HttpResponse:
    membership = access.fetch(store, Membership, membership_id)
    members.remove(membership, request.user)
    messages.success(request, f"{membership.user} is no longer on the team of {store}.")
    return redirect("stores") if membership.user == request.user else redirect("members", store.pk)


@store_page("activity")
def activity(request: Request, store: Store) -> HttpResponse:
    return render(request, "account/activity.html", {"page": page_of(request, store.activity.all())})
