"""The list of a user's stores, and each store's settings."""

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Role, Store
from configurator.services import access
from configurator.services.errors import Refused
from configurator.services.reports.setting_words import LABELS
from configurator.services.setup import stores
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.plans.settings_form import PercentField
from configurator.views.setup.common import posted


class NewStoreForm(forms.ModelForm):
    class Meta:
        model = Store
        fields = ["name", "currency"]


class StoreForm(NewStoreForm):
    conversion = PercentField(
        label="Conversion (%)",
        min_value=0.01,
        max_value=100,
        help_text="The chance that a shopper buys a product they love, seen at an average slot. "
        "It scales every expected profit, and changes no plan.",
    )
    social_weight = PercentField(
        label=f"{LABELS['social_weight']} (%)",
        min_value=0,
        max_value=100,
        help_text="At 0 only a shopper's own taste counts, at 100 only seeing things with friends. "
        "A group can have its own.",
    )

    class Meta(NewStoreForm.Meta):
        fields = ["name", "currency", "conversion", "social_weight", *stores.SHELF_LIMITS, "nightly", "keep_days"]
        fields += ["party_links", "max_guests", "purchase_window"]
        labels = {"nightly": "Every night", "keep_days": "Days to keep old plans and visits"}
        labels |= {"party_links": "Allow party links", "max_guests": "Most guests in a visit"}
        labels |= {"purchase_window": "Days in which an order counts for a visit"}
        labels |= {name: LABELS[name] for name in stores.SHELF_LIMITS}
        help_texts = {"nightly": "What happens to published plans that have gone out of date."}


def landing(request: Request) -> HttpResponse:
    """Someone with a single store has nothing to choose."""
    own = access.stores_of(request.user)[:2]
    return redirect("store-home", own[0].pk) if len(own) == 1 else index(request)


def index(request: Request) -> HttpResponse:
    form = NewStoreForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            return redirect("store-home", stores.create(request.user, **form.cleaned_data, **stores.SHELF_LIMITS).pk)
    memberships = request.user.memberships.select_related("store").annotate(groups=Count("store__groups"))
    return render(request, "setup/stores.html", {"memberships": memberships.order_by("store__name"), "form": form})


@store_page("store-settings")
def settings(request: Request, store: Store) -> HttpResponse:
    form = editing(StoreForm(posted(request), initial=forms.model_to_dict(store)))
    if form.is_valid():
        with refusals_on(form):
            stores.update(store, request.user, **changes_in(form))
            messages.success(request, "Saved the settings.")
            return redirect("store-settings", store.pk)
    catalogs = store.catalogs.annotate(size=Count("products")).order_by("pk")
    return render(request, "setup/settings.html", {"store": store, "form": form, "catalogs": catalogs})


@store_page("store-settings", write=Role.OWNER)
@require_POST
def delete(request: Request, store: Store) -> HttpResponse:
    if request.POST.get("name", "").strip() != store.name:
        raise Refused("That is not the store's name, so nothing was deleted.")
    stores.delete(store)
    messages.success(request, f"Deleted {store}.")
    return redirect("all-stores")
