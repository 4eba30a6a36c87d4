from django.urls import path, re_path
from drf_spectacular.views import SpectacularSwaggerSplitView

from configurator.api import errors, schema, visits
from configurator.api.resources import (
    batches,
    catalogs,
    groups,
    imports,
    layouts,
    learning,
    problems,
    publishing,
    rules,
    runs,
    shoppers,
    stores,
    tables,
    tokens,
)
from configurator.api.routing import IN_A_STORE, routes

app_name = "api"

urlpatterns = [
    path("schema/", schema.serve, name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *routes({"tokens": tokens.Tokens, "stores": stores.Stores}, prefix=""),
    *routes(
        {
            "team": stores.Team,
            "activity": stores.Log,
            "catalogs": catalogs.Catalogs,
            "products": catalogs.Products,
            "layouts": layouts.Layouts,
            "slots": layouts.Slots,
            "shoppers": shoppers.Shoppers,
            "friendships": shoppers.Friendships,
            "groups": groups.Groups,
            "rules": rules.Rules,
            "tables": tables.Tables,
            "imports": imports.Imports,
            "learnings": learning.Learnings,
            "problems": problems.Problems,
            "runs": runs.Runs,
            "batches": batches.Batches,
            "publications": publishing.Publications,
            "visits": visits.Visits,
        }
    ),
    path(f"{IN_A_STORE}shelf/", publishing.Shelf.as_view({"get": "retrieve"}), name="shelf"),
    re_path(r"", errors.unknown_route, name="unknown"),
]
