"""Letting shoppers in: a visit for a party, and its links with their QR codes."""

from typing import Any

import segno
from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from configurator.links import invite_url
from configurator.models import Catalog, Layout, Role, Store
from configurator.services import access, visits
from configurator.services.errors import Refused
from configurator.services.visits import invites
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.setup.common import posted
from configurator.wording import counted


class PartyForm(forms.Form):
    layout = forms.ModelChoiceField(Layout.objects.none(), empty_label=None)
    catalog = forms.ModelChoiceField(Catalog.objects.none(), empty_label=None)
    shoppers = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 4}),
        help_text="Their codes, one on each line. Leave it empty to let everyone in by a party link.",
    )

    def __init__(self, store: Store, data: Any) -> None:
        super().__init__(data)
        self.store = store
        self.fields["layout"].queryset = store.layouts.all()  # type: ignore[attr-defined]
        self.fields["catalog"].queryset = store.catalogs.all()  # type: ignore[attr-defined]

    def clean_shoppers(self) -> list[str]:
        codes = [line.strip() for line in self.cleaned_data["shoppers"].splitlines() if line.strip()]
        known = set(self.store.shoppers.filter(code__in=codes[:500]).values_list("code", flat=True))
        if unknown := [code for code in codes[:500] if code not in known]:
            raise forms.ValidationError(f"The store has no shopper with the code “{unknown[0]}”.")
        return codes


@store_page("visits", read=Role.EDITOR)
def start_party(request: Request, store: Store) -> HttpResponse:
    form = PartyForm(store, posted(request))
    if form.is_valid():
        with refusals_on(form):
            visit = visits.start_party(store, request.user, **form.cleaned_data, inside=())  # until they come in
            return redirect("visit-invites", store.pk, visit.pk)
    return render(request, "store3d/party.html", {"store": store, "form": form})


@never_cache
@store_page("visits", read=Role.EDITOR)
def index(request: Request, store: Store, visit_id: int) -> HttpResponse:
    """A new link is shown in the answer to its POST, since it is stored nowhere."""
    opened, new = visits.open_visit(access.fetch(store, visits.listed(), visit_id)), None
    names = {person.code: person.label for person in opened.people}
    if request.method == "POST":
        invite, secret = invites.issue(opened.visit, request.user, **_choice(request))
        url = invite_url(request, secret)
        qr_code = segno.make(url, error="m").svg_data_uri(scale=6, light="white")
        new = {"invite": invite, "name": names.get(invite.shopper, invite.shopper), "url": url, "qr_code": qr_code}
    in_force = invites.in_force(opened.visit)
    page = page_of(request, in_force.order_by("-pk"), 25)
    context = {
        "store": store,
        "visit": opened.visit,
        "people": opened.people,
        "new": new,
        "page": page,
        "links": [(invite, names.get(invite.shopper, invite.shopper)) for invite in page],
        "is_local": request.build_absolute_uri().split("/")[2].partition(":")[0] in ("localhost", "127.0.0.1"),
    }
    return render(request, "store3d/invites.html", context)


@require_POST
@store_page("visits")
def revoke(request: Request, store: Store, visit_id: int) -> HttpResponse:
    visit, choice = access.fetch(store, visits.listed(), visit_id), _choice(request)
    if not (any(choice.values()) or "everything" in request.POST):
        raise Refused("Choose whose links to revoke.")
    messages.success(request, f"Revoked {counted(invites.revoke(visit, request.user, **choice), 'link')}.")
    return redirect("visit-invites", store.pk, visit.pk)


def _choice(request: Request) -> dict[str, Any]:
    if "party" in request.POST:
        return {"party": True}
    return {"shopper": request.POST.get("code", "").replace("\0", "")}
