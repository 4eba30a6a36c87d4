"""Filtering, ordering and pages, alike for every list. A parameter that would be ignored is refused."""

from typing import Any

import django_filters
from django import forms
from django.db.models import F, QuerySet
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.exceptions import ValidationError
from rest_framework.filters import OrderingFilter
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request

from configurator.api.bodies import LARGEST_ID, Shape, refuse_unknown


@extend_schema_field(int)
class ById(django_filters.Filter):
    """Looks nothing up, so it cannot tell whether another store has the id."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=LARGEST_ID, **options)


@extend_schema_field(bool)
class ByFlag(django_filters.TypedChoiceFilter):
    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        choices = [(word, word) for word in ("true", "false", "True", "False")]
        super().__init__(field_name, choices=choices, coerce=lambda word: word.lower() == "true", **options)


def filters(**declared: django_filters.Filter) -> type[FilterSet]:
    """For a resource's `filterset_class`."""
    return type("Filters", (FilterSet,), declared)


class Filters(DjangoFilterBackend):
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        known = [*getattr(view.filterset_class, "base_filters", ()), *PageQuery().fields, "ordering"]
        refuse_unknown(request.query_params, [*known, "search"] if view.search_fields else known)
        return super().filter_queryset(request, queryset, view)


class Ordering(OrderingFilter):
    """Blanks come last and the id breaks ties, so that pages are the same on every database."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        terms = [term.strip() for term in request.query_params.get("ordering", "").split(",") if term]
        if any(term.removeprefix("-") not in ("id", *view.ordering_fields) for term in terms):
            raise ValidationError({"ordering": self._choices(view)})
        keys = [(F(term[1:]).desc if term.startswith("-") else F(term).asc)(nulls_last=True) for term in terms]
        return queryset.order_by(*keys, "pk") if keys else queryset

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [{"name": "ordering", "in": "query", "description": self._choices(view), "schema": {"type": "string"}}]

    def _choices(self, view: Any) -> str:
        return f"Order by {', '.join(['id', *view.ordering_fields])}. Put commas between them, and a minus to reverse."


class PageQuery(Shape):
    page = serializers.IntegerField(min_value=1, default=1)
    page_size = serializers.IntegerField(min_value=1, max_value=1000, default=100)


class Pages(PageNumberPagination):
    page_size_query_param = "page_size"

    def get_page_size(self, request: Request) -> int:
        query = PageQuery(data=request.query_params.copy())
        for name in request.query_params.keys() - query.fields.keys():
            del query.initial_data[name]
        query.is_valid(raise_exception=True)
        return query.validated_data["page_size"]
