"""A store's layouts, and building one."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.models import Layout, Role, Store
from configurator.models.stores import NAME_LENGTH
from configurator.services import access
from configurator.services.setup import layout_presets, layouts, usage
from configurator.services.setup.layout_presets import Shape
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.editing import is_changed
from configurator.views.setup.common import posted
from configurator.views.setup.heat_map import heat_map
from configurator.wording import counted

_USUAL = {"aisles": 2, "bays": 5, "levels": 3, "preset": "centre"}


class AislesForm(forms.Form):
    aisles = forms.IntegerField(min_value=1)
    bays = forms.IntegerField(label="Bays per aisle", min_value=1)
    levels = forms.IntegerField(label="Shelf levels", min_value=1, max_value=layout_presets.MOST_LEVELS)
    preset = forms.ChoiceField(
        label="Where shoppers look most",
        choices=layout_presets.PRESETS.items(),
        widget=forms.RadioSelect,
        help_text="An aisle's centre gets about nine times the attention of its ends. You can change any slot later.",
    )

    def shape(self) -> Shape:
        return Shape(*(self.cleaned_data[name] for name in ("aisles", "bays", "levels")))


class LayoutForm(AislesForm):
    name = forms.CharField(max_length=NAME_LENGTH)


@store_page("layouts")
def index(request: Request, store: Store) -> HttpResponse:
    page = page_of(request, store.layouts.prefetch_related("slots").annotate(users=Count("groups")).order_by("pk"), 12)
    cards = [(layout, heat_map(list(layout.slots.all()))) for layout in page]
    return render(request, "setup/layouts.html", {"store": store, "page": page, "cards": cards})


@store_page("layouts")
def show(request: Request, store: Store, layout_id: int) -> HttpResponse:
    return layout_page(request, store, access.fetch(store, Layout, layout_id))


def layout_page(request: Request, store: Store, layout: Layout, **panel: Any) -> HttpResponse:
    context = {"store": store, "layout": layout, "map": heat_map(list(layout.slots.all()))}
    context["in_use"] = usage.in_words(layout)
    presets = {"presets": layout_presets.PRESETS, "section_presets": layout_presets.SECTION_PRESETS}
    return render(request, "setup/layout.html", context | presets | panel)


@store_page("layouts", read=Role.EDITOR)
def build(request: Request, store: Store, layout_id: int | None = None) -> HttpResponse:
    """A new layout, or more aisles for one. A GET with the form's values previews them."""
    layout = access.fetch(store, Layout, layout_id) if layout_id is not None else None
    suggested = _USUAL | {"name": "" if store.layouts.exists() else "Main floor"} | ({"aisles": 1} if layout else {})
    form = (AislesForm if layout else LayoutForm)(posted(request), initial=suggested)
    if form.is_valid():
        with refusals_on(form):
            return redirect("layout", store.pk, _built(request, store, layout, form).pk)
    preview = AislesForm(request.POST or suggested | request.GET.dict())
    context: dict[str, Any] = {"store": store, "layout": layout, "form": form, "preview": preview}
    if preview.is_valid():
        with refusals_on(preview):
            beside = layouts.rows_of(layout) if layout else []
            context["map"] = heat_map(layout_presets.build(preview.shape(), preview.cleaned_data["preset"], beside))
    return render(request, "setup/layout_builder.html", context)


@store_page("layouts")
@require_POST
def starter(request: Request, store: Store) -> HttpResponse:
    layout = layouts.create_starter(store, request.user)
    messages.success(request, f"Built {layout}, with {counted(layout.slots.count(), 'slot')}. You can change it later.")
    return redirect("store-home", store.pk)


@store_page("layouts")
@require_POST
def rename(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layout = access.fetch(store, Layout, layout_id)
    if is_changed(request, "name", layout.name):
        layouts.update(layout, request.user, name=request.POST.get("name", ""))
    return redirect("layout", store.pk, layout_id)


@store_page("layouts")
@require_POST
def apply_preset(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layout = access.fetch(store, Layout, layout_id)
    changed = layouts.apply_preset(layout, request.user, request.POST.get("preset", ""))
    messages.success(request, f"Changed {counted(changed, 'weight')}." if changed else "It already has those weights.")
    return redirect("layout", store.pk, layout_id)


@store_page("layouts")
@require_POST
def apply_sections(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layouts.apply_sections(access.fetch(store, Layout, layout_id), request.user, request.POST.get("preset", ""))
    messages.success(request, "Set the sections.")
    return redirect("layout", store.pk, layout_id)


@store_page("layouts")
@require_POST
def remove_aisle(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layouts.remove_aisle(access.fetch(store, Layout, layout_id), request.user, request.POST.get("aisle", ""))
    messages.success(request, "Removed the aisle.")
    return redirect("layout", store.pk, layout_id)


@store_page("layouts")
@require_POST
def delete(request: Request, store: Store, layout_id: int) -> HttpResponse:
    layout = access.fetch(store, Layout, layout_id)
    usage.require_no_live_visit(layout)
    layouts.delete(layout, request.user)
    messages.success(request, f"Deleted {layout}.")
    return redirect("layouts", store.pk)


def _built(request: Request, store: Store, layout: Layout | None, form: AislesForm) -> Layout:
    shape, preset = form.shape(), form.cleaned_data["preset"]
    if layout is None:
        return layouts.create(store, request.user, form.cleaned_data["name"], layout_presets.build(shape, preset))
    layouts.add_aisles(layout, request.user, shape, preset)
    return layout
