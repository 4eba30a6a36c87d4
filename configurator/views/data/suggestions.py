"""Groups suggested by the friend list, each a click from its first plan."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods

from configurator.models import Catalog, Store
from configurator.services.data import suggestions
from configurator.services.errors import Refused
from configurator.views.common import Request, store_page
from configurator.views.data.onboarding import chosen, onboarding_context
from configurator.wording import counted

_LONGEST_KEY = 18


class SizeForm(forms.Form):
    size = forms.IntegerField(label="Most shoppers in a group", min_value=2, max_value=suggestions.LARGEST_SIZE)


@store_page("groups")
@require_http_methods(["GET", "HEAD", "POST"])
def index(request: Request, store: Store) -> HttpResponse:
    catalog = chosen(request, store, store.catalogs.all())
    if request.method == "POST":
        return _accept(request, store, catalog)
    form = SizeForm({"size": request.GET.get("size", suggestions.USUAL_SIZE)})
    found = suggestions.suggest(catalog, form.cleaned_data["size"]) if catalog and form.is_valid() else []
    offers = [(circle, ",".join(str(shopper.pk) for shopper in circle.shoppers)) for circle in found]
    context = {"step": "groups", "form": form, "offers": offers}
    return render(request, "data/suggestions.html", context | onboarding_context(store, catalog))


def _accept(request: Request, store: Store, catalog: Catalog | None) -> HttpResponse:
    if catalog is None:
        raise Refused("A group needs products to shop for. Import them first.")
    circles = [members.split(",") for members in request.POST.getlist("members")[: suggestions.MOST_AT_ONCE]]
    if not circles or not all(key.isdecimal() and len(key) <= _LONGEST_KEY for keys in circles for key in keys):
        raise Refused("Choose one of the suggested groups.")
    groups = suggestions.accept(catalog, request.user, [list(map(int, keys)) for keys in circles])
    if len(groups) > 1:
        messages.success(request, f"Made {counted(len(groups), 'group')}. You can plan them all at once here.")
        return redirect("batch-new", store.pk)
    messages.success(request, f"Made the group {groups[0]}. You can rename it and change its members later.")
    return redirect(reverse("run-new", args=[store.pk], query={"group": groups[0].pk}))
