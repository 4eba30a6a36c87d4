"""Friendships, as a group's graph and as one shopper's list."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Q
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from configurator.charts.friendships import MOST_LINES, Person, friendship_graph
from configurator.models import Friendship, Shopper, ShoppingGroup, Store
from configurator.services import access
from configurator.services.setup import friendships
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.setup.common import back_or, cell, named_in, posted, require_as_shown
from configurator.views.setup.groups import group_page
from configurator.views.setup.pickers import PickerField


class FriendshipForm(forms.Form):
    shopper = PickerField("Search by name")
    friend = PickerField("Search by name")
    strength = forms.FloatField(
        min_value=0, max_value=1, required=False, widget=forms.NumberInput({"placeholder": "0 to 1"})
    )
    mutual = forms.BooleanField(label="Both ways", required=False, initial=True)

    def __init__(self, store: Store, group: ShoppingGroup | None, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields: dict[str, Any] = self.fields
        within = {"group": group.pk} if group else {}
        for name in ("shopper", "friend"):
            fields[name].offer((group or store).shoppers.all(), "find-shoppers", store, **within)


@store_page("groups")
def of_group(request: Request, store: Store, group_id: int) -> HttpResponse:
    group = access.fetch(store, ShoppingGroup, group_id)
    chosen = named_in(request.GET, store, "shopper", Shopper)
    form = FriendshipForm(store, group, posted(request), initial={"shopper": chosen})
    if added := _added(request, form, group=group):
        return added
    strengths = list(
        group.friendships().values_list("shopper", "friend", Coalesce("strength", "learned_strength", 1.0))
    )
    people = [Person(shopper.pk, str(shopper)) for shopper in group.shoppers.all()]
    listed = group.friendships().select_related("shopper", "friend").order_by("shopper", "friend")
    context = {
        "form": form,
        "chosen": chosen,
        "page": page_of(request, listed.filter(Q(shopper=chosen) | Q(friend=chosen)) if chosen else listed, 12),
        "graph": friendship_graph(people, strengths, chosen.pk if chosen else None) if people else None,
        "most_lines": MOST_LINES if len(strengths) > MOST_LINES else None,
    }
    return group_page(request, store, group, "friendships", **context)


@store_page("shoppers")
def of_shopper(request: Request, store: Store, shopper_id: int) -> HttpResponse:
    shopper = access.fetch(store, Shopper, shopper_id)
    form = FriendshipForm(store, None, posted(request))
    del form.fields["shopper"]
    if added := _added(request, form, shopper=shopper):
        return added
    listed = Friendship.objects.filter(Q(shopper=shopper) | Q(friend=shopper)).select_related(
        "shopper", "friend", "group"
    )
    context = {"store": store, "shopper": shopper, "tab": "friends", "form": form, "page": page_of(request, listed, 25)}
    return render(request, "setup/shopper_friends.html", context)


@store_page("groups")
@require_POST
@cell
def save_cell(request: Request, store: Store, friendship_id: int, number: float | None) -> str:
    friendship = access.fetch(store, Friendship, friendship_id)
    if friendship.strength is not None:
        require_as_shown(request, friendship.strength)
    friendship = friendships.update(friendship, request.user, strength=number)
    return render_to_string("setup/parts/friendship_row.html", {"store": store, "friendship": friendship}, request)


@store_page("groups")
@require_POST
def delete(request: Request, store: Store, friendship_id: int) -> HttpResponse:
    friendship = access.fetch(store, Friendship, friendship_id)
    friendships.delete(friendship, request.user)
    messages.success(request, f"Removed the tie {friendship}.")
    return back_or(request, "shopper-friends", store.pk, friendship.shopper_id)


def _added(request: Request, form: FriendshipForm, **known: Any) -> HttpResponse | None:
    if form.is_valid():
        with refusals_on(form):
            friendship = friendships.create(user=request.user, **form.cleaned_data, **known)
            messages.success(request, f"{friendship.friend} is now a friend of {friendship.shopper}.")
            return redirect(request.get_full_path())
    return None
