"""Whole problems into a store. They leave by groups/{group_id}/problem.zip."""

from pathlib import Path, PurePath
from typing import Any

from django.core.files.uploadedfile import TemporaryUploadedFile, UploadedFile
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser

from configurator.api.serializers import StrictSerializer
from configurator.api.viewsets import BaseViewSet, operation
from configurator.models import ShoppingGroup
from configurator.models.stores import NAME_LENGTH
from configurator.services import imports
from configurator.services.data import problems


class ProblemSerializer(StrictSerializer):
    file = serializers.FileField(help_text="A problem folder as a zip.")
    name = serializers.CharField(max_length=NAME_LENGTH, required=False, help_text="By default that of the file.")


class LoadedSerializer(StrictSerializer):
    group = serializers.IntegerField(source="group.pk")
    layout = serializers.IntegerField(source="group.layout_id")
    catalog = serializers.IntegerField(source="group.catalog_id")
    created = serializers.BooleanField(source="is_new", help_text="False if the store held this very problem already.")
    notices = serializers.ListField(child=serializers.CharField())


class ProblemsViewSet(BaseViewSet):
    """Whole problems, in the format that the command line solves."""

    queryset = ShoppingGroup.objects.all()
    parser_classes = [MultiPartParser]

    @operation("post", body=ProblemSerializer, response=LoadedSerializer, status=201)
    def create(self, file: UploadedFile, name: str = "") -> Any:
        """Load a problem as a catalog, a layout and a group of its own. A bad file stores nothing."""
        imports.require_size(file.size or 0)
        source = Path(file.temporary_file_path()) if isinstance(file, TemporaryUploadedFile) else file.read()
        return problems.load_file(self.store, source, name or PurePath(file.name or "").stem, self.user)
