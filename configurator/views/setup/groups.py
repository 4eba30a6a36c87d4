"""Groups: the list, the members and the settings."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count, QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Catalog, Layout, Role, Shopper, ShoppingGroup, Store
from configurator.models.stores import NAME_LENGTH
from configurator.services import access, edits, overview
from configurator.services.setup import friendships, groups, preferences, shoppers, stores, usage
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.plans.settings_form import SettingsFields
from configurator.views.setup.common import back_or, named_in, posted, search_text
from configurator.wording import counted

_MOST_CANDIDATES = 8
_MOST_ADDED_AT_ONCE = friendships.MOST_ALL_FRIENDS
_FRIENDS = {
    "store": {"own_friendships": False, "all_friends": False},
    "all": {"own_friendships": True, "all_friends": True},
    "own": {"own_friendships": True, "all_friends": False},
}


class GroupForm(forms.Form):
    name = forms.CharField(max_length=NAME_LENGTH)
    layout = forms.ModelChoiceField(Layout.objects.none(), label="Usual layout", required=False, empty_label="None yet")
    catalog = forms.ModelChoiceField(Catalog.objects.none(), empty_label=None)
    friends = forms.ChoiceField(
        label="Who counts as a friend",
        widget=forms.RadioSelect,
        choices=[
            ("store", "Those on the store's friend list"),
            ("all", "Every member, of every other"),
            ("own", "Only the ties that I set for this group"),
        ],
    )

    def __init__(self, store: Store, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        fields: dict[str, Any] = self.fields
        fields["layout"].queryset, fields["catalog"].queryset = store.layouts.all(), store.catalogs.all()
        if store.catalogs.count() < 2:
            del fields["catalog"]


def _as_fields(typed: dict[str, Any]) -> dict[str, Any]:
    return {name: typed[name] for name in typed.keys() - {"friends"}} | _FRIENDS.get(typed.get("friends", ""), {})


def group_page(request: Request, store: Store, group: ShoppingGroup, tab: str, **context: Any) -> HttpResponse:
    context |= {"store": store, "group": group, "tab": tab, "size": group.members.count()}
    return render(request, f"setup/group_{tab}.html", context)


@store_page("groups")
def index(request: Request, store: Store) -> HttpResponse:
    found = store.groups.filter(edits.matching(search_text(request), "name")).select_related("layout", "catalog")
    context = {"page": page_of(request, overview.sized(found).order_by("name")), "catalogs": store.catalogs.count()}
    return render(request, "setup/groups.html", context | {"store": store})


@store_page("groups", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    usual = {"layout": store.layouts.first(), "friends": "store" if friendships.of_store(store).exists() else "all"}
    form = GroupForm(store, posted(request), initial=usual)
    if form.is_valid():
        with refusals_on(form):
            group = groups.create(store, request.user, **_as_fields(form.cleaned_data))
            if groups.give_starter_layout(group, request.user):
                messages.info(request, "The store had no layout, so a starter one was built. You can change it later.")
            return redirect("group", store.pk, group.pk)
    return render(request, "setup/group_new.html", {"store": store, "form": form})


@store_page("groups")
def show(request: Request, store: Store, group_id: int) -> HttpResponse:
    group = access.fetch(store, ShoppingGroup.objects.select_related("catalog", "layout"), group_id)
    candidates = _candidates(request, store, group)
    offered = list(candidates[:_MOST_CANDIDATES])
    sketches = shoppers.sketches(offered, group.catalog)
    adding = {
        "candidates": [(shopper, sketches[shopper.pk]) for shopper in offered],
        "matches": candidates.count(),
        "most": _MOST_ADDED_AT_ONCE,
    }
    if request.htmx.target == "candidates":
        return render(request, "setup/parts/candidates.html", {"store": store, "group": group, **adding})
    page = page_of(request, shoppers.search(group.shoppers.all(), request.GET.get("member", "")), 25)
    favourites = preferences.favourites(list(page), group.catalog)
    listed = group.friendships().filter(shopper__in=list(page)).order_by().values_list("shopper")
    friends = dict(listed.annotate(count=Count("pk")))
    members = [(shopper, friends.get(shopper.pk, 0), favourites.get(shopper.pk)) for shopper in page]
    standings = overview.standings(store, [group])
    return group_page(request, store, group, "members", page=page, members=members, standings=standings, **adding)


@store_page("groups")
@require_POST
def add_members(request: Request, store: Store, group_id: int) -> HttpResponse:
    """The shopper that the form names, else all who match the search."""
    group, one = access.fetch(store, ShoppingGroup, group_id), named_in(request.POST, store, "shopper", Shopper)
    chosen = [one] if one else _candidates(request, store, group).values_list("pk", flat=True)
    added = groups.add_members(group, request.user, chosen)
    if not one:
        messages.success(request, f"Added {counted(added, 'shopper')}.")
    return back_or(request, "group", store.pk, group.pk)


@store_page("groups")
@require_POST
def remove_member(request: Request, store: Store, group_id: int, shopper_id: int) -> HttpResponse:
    group, shopper = access.fetch(store, ShoppingGroup, group_id), access.fetch(store, Shopper, shopper_id)
    groups.remove_members(group, request.user, [shopper])
    return back_or(request, "group", store.pk, group.pk)


@store_page("groups")
def settings(request: Request, store: Store, group_id: int) -> HttpResponse:
    group = access.fetch(store, ShoppingGroup, group_id)
    friends = "all" if group.all_friends else "own" if group.own_friendships else "store"
    initial = {"name": group.name, "layout": group.layout_id, "catalog": group.catalog_id, "friends": friends}
    form = editing(GroupForm(store, posted(request), initial=initial))
    in_force = stores.settings_for(store, group.settings)
    planning = editing(SettingsFields(posted(request), initial=in_force.as_dict()))
    if form.is_valid() and planning.is_valid():
        with refusals_on(form):
            # Settings left as they were stay as they are stored, so that saving a new name outdates no plan.
            chosen = _as_fields(changes_in(form))
            planning.cleaned_data = in_force.as_dict() | changes_in(planning)
            if planning.chosen_settings(over=in_force):
                chosen["settings"] = planning.chosen_settings(over=stores.settings_for(store))
            groups.update(group, request.user, **chosen)
            messages.success(request, "Saved the group's settings.")
            return redirect("group-settings", store.pk, group.pk)
    return group_page(request, store, group, "settings", form=form, planning=planning, in_use=usage.in_words(group))


@store_page("groups")
@require_POST
def delete(request: Request, store: Store, group_id: int) -> HttpResponse:
    group = access.fetch(store, ShoppingGroup, group_id)
    usage.require_no_live_visit(group)
    groups.delete(group, request.user)
    messages.success(request, f"Deleted {group}.")
    return redirect("groups", store.pk)


def _candidates(request: Request, store: Store, group: ShoppingGroup) -> QuerySet[Shopper]:
    return shoppers.search(store.shoppers.exclude(pk__in=group.members.values("shopper")), search_text(request))
