"""One slot, edited in a panel beside its layout."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from configurator.models import Layout, Role, Slot, Store
from configurator.services import access
from configurator.services.setup import slots
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.editing import changes_in, editing
from configurator.views.setup.common import PlainNumberInput, posted
from configurator.views.setup.layouts import layout_page


class SlotForm(forms.ModelForm):
    step = forms.IntegerField(label="Walk step", min_value=1)

    field_order = ["weight", "step", "aisle", "section", "level", "x", "y", "code"]

    class Meta:
        model = Slot
        fields = slots.FIELDS
        widgets = {"weight": PlainNumberInput({"autofocus": True, "min": 0}), "section": forms.TextInput}
        labels = {"level": "Shelf level", "x": "Floor x", "y": "Floor y"}
        help_texts = {"weight": "", "level": "", "section": ""}


@store_page("layouts", read=Role.EDITOR)
def new(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layout = access.fetch(store, Layout, layout_id)
    last = layout.slots.last()
    form = SlotForm(posted(request), initial={"step": layout.slots.count() + 1, "aisle": last.aisle if last else ""})
    if form.is_valid():
        with refusals_on(form):
            return _to_its_tile(store, slots.create(layout, request.user, **_as_fields(form.cleaned_data)))
    return layout_page(request, store, layout, form=form)


@store_page("layouts")
def edit(request: Request, store: Store, slot_id: int) -> HttpResponse:
    slot = access.fetch(store, Slot.objects.select_related("layout"), slot_id)
    step = list(slot.layout.slots.values_list("pk", flat=True)).index(slot.pk) + 1
    form = editing(SlotForm(posted(request), initial=forms.model_to_dict(slot) | {"step": step}))
    if form.is_valid():
        with refusals_on(form):
            return _to_its_tile(store, slots.update(slot, request.user, **_as_fields(changes_in(form))))
    return layout_page(request, store, slot.layout, form=form, chosen=slot, rules=slot.rules.count())


@store_page("layouts")
@require_POST
def delete(request: Request, store: Store, slot_id: int) -> HttpResponse:
    slot = access.fetch(store, Slot, slot_id)
    slots.delete(slot, request.user)
    messages.success(request, f"Removed slot {slot}.")
    return redirect("layout", store.pk, slot.layout_id)


def _as_fields(typed: dict[str, Any]) -> dict[str, Any]:
    position = {"position": typed["step"] - 1} if "step" in typed else {}
    return {name: typed[name] for name in slots.FIELDS if name in typed} | position


def _to_its_tile(store: Store, slot: Slot) -> HttpResponse:
    return redirect(reverse("layout", args=[store.pk, slot.layout_id], fragment=f"slot-{slot.pk}"))
