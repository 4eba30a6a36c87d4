"""Numbered pages, of a size that the caller chooses."""

from typing import Any

from rest_framework import serializers
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from configurator.api.serializers import StrictSerializer

USUAL_PAGE, LARGEST_PAGE = 100, 1000


class PageQuery(StrictSerializer):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=LARGEST_PAGE, default=USUAL_PAGE)


class StrictPagination(PageNumberPagination):
    invalid_page_message = "The list ends before page {page_number}."

    def get_page_size(self, request: Request) -> int:
        query = PageQuery(data=request.query_params.copy())
        for name in request.query_params.keys() - query.fields.keys():
            del query.initial_data[name]
        query.is_valid(raise_exception=True)
        return query.validated_data["page_size"]

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [
            query_parameter("page", "From 1.", type="integer", minimum=1, default=1),
            query_parameter(
                "page_size", "Rows in a page.", type="integer", minimum=1, maximum=LARGEST_PAGE, default=USUAL_PAGE
            ),
        ]


def query_parameter(name: str, description: str, **schema: Any) -> dict[str, Any]:
    return {"name": name, "in": "query", "description": description, "schema": schema}
