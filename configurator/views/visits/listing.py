"""The list of a store's visits, and starting one."""

from typing import Any

from django import forms
from django.db.models import F
from django.http import HttpResponse
from django.shortcuts import redirect, render

from configurator.models import Publication, Store
from configurator.services import access, visits
from configurator.services.planning import publishing
from configurator.views.common import Request, page_of, refusals_on, store_page


class PlanChoice(forms.ModelChoiceField):
    def label_from_instance(self, publication: Publication) -> str:
        return f"{publication.group} in {publication.layout}"


class StartForm(forms.Form):
    publication = PlanChoice(
        Publication.objects.none(),
        label="Published plan",
        empty_label=None,
        error_messages={"invalid_choice": "That plan is no longer published. Choose another."},
    )

    def __init__(self, store: Store, data: Any) -> None:
        super().__init__(data)
        self.offered = publishing.current(store).select_related("group", "layout")
        self.fields["publication"].queryset = self.offered.order_by("group__name", "layout__name")  # type: ignore[attr-defined]


@store_page("visits")
def index(request: Request, store: Store) -> HttpResponse:
    form = StartForm(store, request.POST if request.method == "POST" else None)
    if form.is_valid():
        with refusals_on(form):
            start = visits.simulate if "simulate" in request.POST else visits.start
            return redirect("visit", store.pk, start(form.cleaned_data["publication"], request.user).pk)
    listed = access.owned(store, visits.listed()).select_related("store")
    page = page_of(request, listed.order_by(F("ended_at").desc(nulls_first=True), "-pk"), 25)
    context = {
        "store": store,
        "form": form,
        "has_plans": form.offered.exists(),
        "page": page,
        "is_active": request.method == "GET" and any(visit.is_live for visit in page),
    }
    return render(request, "visits/list.html", context)
