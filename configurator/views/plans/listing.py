"""The list of a store's plans."""

from typing import Any

from django import forms
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import render

from configurator.models import Batch, Layout, ShoppingGroup, Status, Store
from configurator.models.jobs import ACTIVE
from configurator.services.reports import plans
from configurator.services.reports.figures import figures
from configurator.views.common import Request, page_of, store_page
from configurator.views.plans.forms import offer

_OF_A_WHAT_IF = Q(batch__kind=Batch.Kind.SWEEP)
_OF_AN_EXPERIMENT = Q(batch__kind=Batch.Kind.EXPERIMENT)
_SELECTIONS = {
    "": ("All plans", ~(_OF_A_WHAT_IF | _OF_AN_EXPERIMENT) | Q(is_published=True)),
    "published": ("Published", Q(is_published=True)),
    "out-of-date": ("Out of date", Q(status=Status.FINISHED, out_of_date=True)),
    "up-to-date": ("Up to date", Q(status=Status.FINISHED, out_of_date=False)),
    "active": ("Waiting or running", Q(status__in=ACTIVE)),
    "failed": ("Failed", Q(status=Status.FAILED)),
    "single": ("Not from a batch", Q(batch=None)),
    "what-if": ("From a what-if", _OF_A_WHAT_IF),
    "experiment": ("From an experiment", _OF_AN_EXPERIMENT),
}


class PlaceFilter(forms.Form):
    group = forms.ModelChoiceField(ShoppingGroup.objects.none(), required=False, empty_label="All groups")
    layout = forms.ModelChoiceField(Layout.objects.none(), required=False, empty_label="All layouts")

    def __init__(self, store: Store, *arguments: Any) -> None:
        super().__init__(*arguments)
        offer(self, group=store.groups.order_by("name"), layout=store.layouts.order_by("name"))

    def place(self) -> dict[str, Any]:
        """The group and the layout that were chosen, as filters. A choice that is not on offer counts as none."""
        self.is_valid()
        return {name: chosen for name in ("group", "layout") if (chosen := self.cleaned_data.get(name))}


class PlanFilter(PlaceFilter):
    show = forms.ChoiceField(choices=[(key, label) for key, (label, _) in _SELECTIONS.items()], required=False)


@store_page("runs")
def index(request: Request, store: Store) -> HttpResponse:
    form = PlanFilter(store, request.GET)
    place = form.place()
    _, selection = _SELECTIONS[form.cleaned_data.get("show", "")]
    page = page_of(request, plans.listed(store).filter(selection, **place).defer("trace"), 25)
    context = {
        "store": store,
        "form": form,
        "page": page,
        "rows": [(run, figures(run)) for run in page],
        "is_active": any(run.is_active for run in page),
    }
    return render(request, "plans/list.html", context)
