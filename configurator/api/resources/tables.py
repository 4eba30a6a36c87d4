"""Whole tables, by the codes of their rows: in as JSON, and out as CSV."""

from typing import Any

from django.http import HttpResponseBase
from rest_framework import serializers

from configurator.api.exceptions import BadRows
from configurator.api.resources.catalogs import InACatalog
from configurator.api.resources.import_serializers import OutcomeSerializer
from configurator.api.serializers import OwnedField, StrictSerializer
from configurator.api.viewsets import BaseViewSet, operation
from configurator.downloads import CSV, download
from configurator.models import Catalog, Layout
from configurator.models.stores import NAME_LENGTH
from configurator.services import imports
from configurator.services.data import exports
from configurator.services.data.exports import row_counts
from configurator.tables.faults import Fault
from configurator.tables.importing.reading import TABLES


class TableField(serializers.ChoiceField):
    def __init__(self, **options: Any) -> None:
        super().__init__(list(TABLES), **options)


class InALayout(InACatalog):
    layout = OwnedField(Layout, required=False, help_text="For slots and rules. By default the store's first.")


class Destination(InALayout):
    layout_name = serializers.CharField(
        max_length=NAME_LENGTH, required=False, help_text="For slots: the layout of that name, made if need be."
    )
    add_products = serializers.BooleanField(
        required=False, allow_null=True, help_text="For history: add those that the catalog lacks."
    )
    mutual = serializers.BooleanField(required=False, help_text="For friendships: each row counts both ways.")


class UpsertSerializer(Destination):
    table = TableField()
    rows = serializers.ListField(child=serializers.DictField(), help_text="Objects with the columns of the table.")
    dry_run = serializers.BooleanField(default=False, help_text="Say what would happen, and store nothing.")


class HoldingsSerializer(StrictSerializer):
    rows = serializers.DictField(child=serializers.IntegerField(), help_text="By table.")


class ExportQuery(InALayout):
    table = TableField()


class TablesViewSet(BaseViewSet):
    """Products, slots, shoppers, friendships, preferences, rules and history, in bulk."""

    queryset = Catalog.objects.all()
    serializer_class = OutcomeSerializer

    @operation("get", detail=False, query=InALayout, response=HoldingsSerializer)
    def counts(self, catalog: Catalog | None = None, layout: Layout | None = None) -> dict[str, Any]:
        """Count the rows of each table."""
        return {
            "rows": row_counts(self.store, catalog or self.store.catalogs.first(), layout or self.store.layouts.first())
        }

    @operation("post", detail=False, body=UpsertSerializer, response=OutcomeSerializer)
    def upsert(self, rows: list[dict[str, Any]], dry_run: bool, **choices: Any) -> imports.Outcome:
        """Add or change many rows by their codes, all or nothing. A field left out stays, and a null clears it."""
        outcome = imports.upsert_rows(self.store, self.user, rows, imports.Choices(**choices), dry_run=dry_run)
        if not outcome.ok:
            raise BadRows(Fault(**fault) for fault in outcome.details["errors"])
        return outcome

    @operation("get", "export.csv", detail=False, query=ExportQuery, response=CSV)
    def export_csv(self, table: str, **place: Any) -> HttpResponseBase:
        """Download a table, in a form that imports again unchanged."""
        return download(exports.table_csv(self.store, table, **place), f"{table}.csv")
