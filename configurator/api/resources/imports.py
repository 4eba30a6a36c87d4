"""Files into a store: a preview first, then all or nothing."""

from dataclasses import fields as fields_of
from dataclasses import replace
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db.models import QuerySet
from django_filters import ChoiceFilter
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from configurator.api.filters import SinceFilter, filterset
from configurator.api.resources.import_serializers import CountsSerializer, DetailsSerializer, UndoReportSerializer
from configurator.api.resources.runs import JOB_FIELDS
from configurator.api.resources.tables import Destination, TableField
from configurator.api.serializers import StrictModelSerializer, StrictSerializer
from configurator.api.viewsets import CollectionViewSet, operation
from configurator.models.imports import Import
from configurator.services import imports
from configurator.tables.importing.reading import TABLES
from configurator.tables.options import DATE_ORDERS, DECIMAL_MARKS, ReadOptions


class ChoicesSerializer(Destination):
    """Whatever is left out is worked out from the file."""

    table = TableField(required=False)
    encoding = serializers.CharField(max_length=40, required=False, allow_blank=True)
    decimal = serializers.ChoiceField(DECIMAL_MARKS, required=False)
    date_order = serializers.ChoiceField(DATE_ORDERS, required=False)
    sheet = serializers.CharField(required=False, allow_blank=True, help_text="A workbook's sheet, or a file in a zip.")
    header = serializers.BooleanField(required=False, allow_null=True, help_text="Whether the columns have names.")
    suggest = serializers.BooleanField(
        required=False,
        allow_null=True,
        help_text="Fill blank families and categories from the names. By default, only for new products.",
    )


class RevisionSerializer(ChoicesSerializer):
    mapping = serializers.DictField(
        child=serializers.CharField(allow_blank=True, trim_whitespace=False),
        required=False,
        help_text="From a field to the column that holds it. A blank reads none.",
    )
    put_back = serializers.ListField(
        child=serializers.CharField(), required=False, help_text="The codes of the charges that belong on the shelves."
    )


class FileSerializer(ChoicesSerializer):
    file = serializers.FileField(help_text="Text, a workbook or an XML feed, zipped or not.")
    dry_run = serializers.BooleanField(default=False, help_text="Only preview it, until it is confirmed.")


class ListedImportSerializer(StrictModelSerializer):
    state = serializers.ChoiceField(Import.State.values)
    summary = CountsSerializer()

    class Meta:
        model = Import
        fields = [
            *JOB_FIELDS,
            "state",
            "filename",
            "table",
            "catalog",
            "layout",
            "dry_run",
            "imported_at",
            "summary",
            "can_undo",
            "undone_at",
        ]


class ImportSerializer(ListedImportSerializer):
    details = DetailsSerializer(allow_null=True, help_text="They quote the file, so they are dropped after a day.")
    undo_report = UndoReportSerializer(allow_null=True)

    class Meta(ListedImportSerializer.Meta):
        fields = [*ListedImportSerializer.Meta.fields, "details", "undo_report"]


class ImportViewSet(CollectionViewSet):
    """Uploaded files, the latest first."""

    queryset = Import.objects.all()
    lookup_url_kwarg = "import_id"
    filterset_class = filterset(
        table=ChoiceFilter(choices=[(table, table) for table in TABLES]), since=SinceFilter("created_at")
    )
    search_fields = ("filename",)
    ordering_fields = ("created_at", "imported_at")

    def get_serializer_class(self) -> type[StrictSerializer]:
        return ListedImportSerializer if self.action == "list" else ImportSerializer

    def get_parsers(self) -> list[Any]:
        return super().get_parsers() if self.detail else [MultiPartParser()]

    def get_queryset(self) -> QuerySet[Import]:
        return super().get_queryset().defer("details") if self.action == "list" else super().get_queryset()

    @operation("post", body=FileSerializer, response=ImportSerializer, status=202, creates="import")
    def create(self, file: UploadedFile, dry_run: bool, **choices: Any) -> Import:
        """Upload a file. Poll it while its state is working."""
        imports.require_size(file.size or 0)
        chosen = _over(imports.Choices(), choices)
        return imports.start(self.store, self.user, file.chunks(), file.name or "", chosen, dry_run=dry_run)

    @operation("patch", body=RevisionSerializer, response=ImportSerializer, status=202)
    def partial_update(self, job: Import, **choices: Any) -> Import:
        """Preview the same file under other choices."""
        return imports.revise(job, _over(imports.choices_of(job), choices))

    @operation("post", response=ImportSerializer, status=202)
    def confirm(self, job: Import) -> Import:
        """Import what was previewed."""
        return imports.confirm(job, self.user)

    @operation("post", response=ImportSerializer, status=202)
    def cancel(self, job: Import) -> Import:
        """Stop the work or discard the preview, and drop the file."""
        imports.cancel(job)
        return self.fresh(job)

    @operation("post", response=ImportSerializer)
    def undo(self, job: Import) -> Import:
        """Take an import back. What has been edited or planned on since is named and kept."""
        return imports.undo(job, self.user)


def _over(earlier: imports.Choices, choices: dict[str, Any]) -> imports.Choices:
    reading = {field.name: choices.pop(field.name) for field in fields_of(ReadOptions) if field.name in choices}
    return replace(earlier, reading=replace(earlier.reading, **reading), **choices)
