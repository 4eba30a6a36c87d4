"""The routes under /api/v1/."""

from typing import Any

from django.urls import URLPattern, URLResolver, path, re_path
from drf_spectacular.views import SpectacularSwaggerSplitView
from rest_framework.routers import SimpleRouter

from configurator.api import exceptions, schema
from configurator.api.resources import (
    batches,
    catalogs,
    experiments,
    fits,
    groups,
    imports,
    layouts,
    learning,
    problems,
    publishing,
    results,
    rules,
    runs,
    shoppers,
    stores,
    tables,
    tokens,
    visits,
)
from configurator.api.viewsets import BaseViewSet

IN_A_STORE = "stores/<int:store_id>/"


class _Router(SimpleRouter):
    def get_routes(self, viewset: Any) -> list[Any]:
        """A download, such as plan.csv, ends without a slash."""
        routes = super().get_routes(viewset)
        return [r._replace(url=r.url.removesuffix("{trailing_slash}")) if "." in r.url else r for r in routes]


def routes(viewsets: dict[str, type[BaseViewSet]], prefix: str = IN_A_STORE) -> list[URLPattern | URLResolver]:
    router = _Router(use_regex_path=False)
    for name, viewset in viewsets.items():
        router.register(prefix + name, viewset, viewset.route_name())
    return router.urls


app_name = "api"

urlpatterns = [
    path("", schema.root, name="root"),
    path("schema/", schema.serve, name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *routes({"tokens": tokens.TokenViewSet, "stores": stores.StoreViewSet}, prefix=""),
    *routes(
        {
            "team": stores.TeamViewSet,
            "activity": stores.ActivityViewSet,
            "catalogs": catalogs.CatalogViewSet,
            "products": catalogs.ProductViewSet,
            "layouts": layouts.LayoutViewSet,
            "slots": layouts.SlotViewSet,
            "shoppers": shoppers.ShopperViewSet,
            "friendships": shoppers.FriendshipViewSet,
            "groups": groups.GroupViewSet,
            "rules": rules.RuleViewSet,
            "tables": tables.TablesViewSet,
            "imports": imports.ImportViewSet,
            "learnings": learning.LearningViewSet,
            "problems": problems.ProblemsViewSet,
            "runs": runs.RunViewSet,
            "batches": batches.BatchViewSet,
            "publications": publishing.PublicationViewSet,
            "visits": visits.VisitViewSet,
            "records": results.RecordViewSet,
            "results": results.ResultsViewSet,
            "fits": fits.FitViewSet,
            "experiments": experiments.ExperimentViewSet,
        }
    ),
    path(f"{IN_A_STORE}shelf/", publishing.ShelfViewSet.as_view({"get": "retrieve"}), name="shelf"),
    re_path(r"", exceptions.unknown_route, name="unknown"),
]
