"""Filtering, search and ordering, alike for every list. A parameter that would be ignored is refused."""

from datetime import UTC, datetime
from typing import Any

import django_filters
from django import forms
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db.models import F, QuerySet
from django_filters.rest_framework import DjangoFilterBackend, FilterSet
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema_field
from rest_framework.exceptions import ValidationError
from rest_framework.filters import BaseFilterBackend
from rest_framework.request import Request

from configurator.api.pagination import PageQuery, query_parameter
from configurator.api.serializers import LARGEST_ID, refuse_repeated, refuse_unknown
from configurator.services import edits


@extend_schema_field(int)
class IdFilter(django_filters.Filter):
    """Looks nothing up, so it cannot tell whether another store has the id."""

    field_class = forms.IntegerField

    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        super().__init__(field_name, min_value=1, max_value=LARGEST_ID, **options)


@extend_schema_field(bool)
class FlagFilter(django_filters.TypedChoiceFilter):
    def __init__(self, field_name: str | None = None, **options: Any) -> None:
        choices = [(word, word) for word in ("true", "false", "True", "False")]
        super().__init__(field_name, choices=choices, coerce=lambda word: word.lower() == "true", **options)


@extend_schema_field(OpenApiTypes.DATETIME)
class SinceFilter(django_filters.IsoDateTimeFilter):
    def __init__(self, field_name: str) -> None:
        # Nearer the ends of the calendar, a change of time zone overflows.
        span = [
            MinValueValidator(datetime(1000, 1, 1, tzinfo=UTC)),
            MaxValueValidator(datetime(9000, 1, 1, tzinfo=UTC)),
        ]
        super().__init__(field_name, "gte", validators=span)

    def filter(self, queryset: QuerySet[Any], moment: datetime | None) -> QuerySet[Any]:
        return super().filter(queryset, moment and moment.astimezone(UTC))  # PostgreSQL takes no offset of 16 hours


def filterset(**declared: django_filters.Filter) -> type[FilterSet]:
    """For a resource's `filterset_class`."""
    return type("Filters", (FilterSet,), declared)


class StrictFilterBackend(DjangoFilterBackend):
    def filter_queryset(self, request: Request, queryset: QuerySet[Any], view: Any) -> QuerySet[Any]:
        names = getattr(view.filterset_class, "base_filters", ())
        known = [*names, *PageQuery().fields, "ordering"]
        refuse_unknown(request.query_params, [*known, "search"] if view.search_fields else known)
        refuse_repeated(request.query_params)
        if blank := [name for name in names if not request.query_params.get(name, "absent").strip()]:
            raise ValidationError({name: ["Give this a value, or leave it out."] for name in blank}, "blank")
        return super().filter_queryset(request, queryset, view)


class SearchFilter(BaseFilterBackend):
    """As the pages' search boxes do."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        return queryset.filter(edits.matching(request.query_params.get("search", ""), *view.search_fields))

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        about = f"Words to find in: {', '.join(field.rpartition('__')[2] for field in view.search_fields)}."
        return [query_parameter("search", about, type="string")] if view.search_fields else []


class OrderingFilter(BaseFilterBackend):
    """Blanks come last and the id breaks ties, so that pages are the same on every database."""

    def filter_queryset(self, request: Request, queryset: Any, view: Any) -> Any:
        terms = dict.fromkeys(term.strip() for term in request.query_params.get("ordering", "").split(",") if term)
        if any(term.removeprefix("-") not in ("id", *view.ordering_fields) for term in terms):
            raise ValidationError({"ordering": self._choices(view)})
        keys = [(F(term[1:]).desc if term.startswith("-") else F(term).asc)(nulls_last=True) for term in terms]
        return queryset.order_by(*keys, "pk") if keys else queryset

    def get_schema_operation_parameters(self, view: Any) -> list[Any]:
        return [query_parameter("ordering", self._choices(view), type="string")]

    def _choices(self, view: Any) -> str:
        return f"Order by {', '.join(['id', *view.ordering_fields])}. Put commas between them, and a minus to reverse."
