"""Layouts and their slots."""

from collections.abc import Sequence
from typing import Any

from django_filters import CharFilter
from rest_framework import serializers

from configurator.api.filters import IdFilter, filterset
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models import Layout, Slot
from configurator.services import limits
from configurator.services.setup import layout_presets, layouts, slots
from configurator.tables.rows import SlotRow


class PresetSerializer(StrictSerializer):
    preset = serializers.ChoiceField(list(layout_presets.PRESETS), default="centre", help_text="It sets the weights.")


class AislesSerializer(PresetSerializer):
    aisles = serializers.IntegerField(min_value=1, max_value=limits.MOST_SLOTS_IN_A_LAYOUT, default=1)
    bays = serializers.IntegerField(min_value=1, max_value=limits.MOST_SLOTS_IN_A_LAYOUT, help_text="In each aisle.")
    levels = serializers.IntegerField(min_value=1, max_value=layout_presets.MOST_LEVELS, default=1)


class SectionPresetSerializer(StrictSerializer):
    preset = serializers.ChoiceField(list(layout_presets.SECTION_PRESETS), default="bay")


class AisleSerializer(StrictSerializer):
    aisle = serializers.CharField(allow_blank=True)


class LayoutSerializer(StrictModelSerializer):
    class Meta:
        model = Layout
        fields = ["id", "name", "revision"]


class NewLayoutSerializer(LayoutSerializer):
    floor = AislesSerializer(required=False, help_text="Ready-made aisles. Without them the layout is empty.")

    class Meta(LayoutSerializer.Meta):
        fields = ["name", "floor"]


class LayoutViewSet(CollectionViewSet):
    """Where products can stand. slots/?layout= lists a layout's slots."""

    queryset = Layout.objects.all()
    serializer_class = LayoutSerializer
    lookup_url_kwarg = "layout_id"
    search_fields = ordering_fields = ("name",)

    @operation("post", body=NewLayoutSerializer, response=LayoutSerializer, status=201, creates="layout")
    def create(self, name: str, floor: dict[str, Any] | None = None) -> Layout:
        """Add a layout."""
        return layouts.create(self.store, self.user, name, _built(**floor) if floor else ())

    @operation("post", detail=False, response=LayoutSerializer, status=201, creates="layout")
    def starter(self) -> Layout:
        """Add a small floor that suits the catalog, for a first plan."""
        return layouts.create_starter(self.store, self.user)

    @operation("patch", body=LayoutSerializer, response=LayoutSerializer)
    def partial_update(self, layout: Layout, **fields: Any) -> Layout:
        """Rename a layout."""
        return layouts.update(layout, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, layout: Layout) -> None:
        """Delete a layout. Its plans stay, but are no longer published."""
        layouts.delete(layout, self.user)

    @operation("post", body=AislesSerializer, response=LayoutSerializer, creates="layout")
    def add_aisles(self, layout: Layout, preset: str, **sizes: int) -> Layout:
        """Add ready-made aisles at the end of the walk."""
        layouts.add_aisles(layout, self.user, layout_presets.Shape(**sizes), preset)
        return layout

    @operation("post", body=AisleSerializer, response=LayoutSerializer)
    def remove_aisle(self, layout: Layout, aisle: str) -> Layout:
        """Remove every slot of an aisle."""
        layouts.remove_aisle(layout, self.user, aisle)
        return self.fresh(layout)

    @operation("post", body=PresetSerializer, response=LayoutSerializer)
    def apply_preset(self, layout: Layout, preset: str) -> Layout:
        """Replace every slot's weight."""
        layouts.apply_preset(layout, self.user, preset)
        return self.fresh(layout)

    @operation("post", body=SectionPresetSerializer, response=LayoutSerializer)
    def apply_sections(self, layout: Layout, preset: str) -> Layout:
        """Replace every slot's section."""
        layouts.apply_sections(layout, self.user, preset)
        return self.fresh(layout)


def _built(preset: str, **sizes: int) -> Sequence[SlotRow]:
    return layout_presets.build(layout_presets.Shape(**sizes), preset)


class SlotChangeSerializer(StrictModelSerializer):
    position = serializers.IntegerField(min_value=0, required=False, help_text="In the walk, from 0. By default last.")

    class Meta:
        model = Slot
        fields = [*slots.FIELDS, "position"]


class SlotSerializer(SlotChangeSerializer):
    class Meta(SlotChangeSerializer.Meta):
        fields = ["id", "layout", *SlotChangeSerializer.Meta.fields]


class SlotViewSet(CollectionViewSet):
    """The slots of all the store's layouts, in walking order."""

    queryset = Slot.objects.order_by("layout", "position", "pk")
    serializer_class = SlotSerializer
    lookup_url_kwarg = "slot_id"
    filterset_class = filterset(layout=IdFilter(), code=CharFilter(), aisle=CharFilter(), section=CharFilter())
    ordering_fields = ("code", "position", "weight", "aisle", "level")

    @operation("post", body=SlotSerializer, response=SlotSerializer, status=201, creates="slot")
    def create(self, layout: Layout, **fields: Any) -> Slot:
        """Add a slot."""
        return slots.create(layout, self.user, **fields)

    @operation("patch", body=SlotChangeSerializer, response=SlotSerializer)
    def partial_update(self, slot: Slot, **fields: Any) -> Slot:
        """Change a slot, or move it in the walk."""
        return slots.update(slot, self.user, **fields)

    @operation("delete", status=204)
    def destroy(self, slot: Slot) -> None:
        """Remove a slot, and the rules that name it."""
        slots.delete(slot, self.user)
