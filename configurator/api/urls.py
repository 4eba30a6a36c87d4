from django.urls import path, re_path
from drf_spectacular.views import SpectacularJSONAPIView, SpectacularSwaggerSplitView

from configurator.api import errors
from configurator.api.resources import batches, catalogs, groups, problems, runs, stores
from configurator.api.routing import routes

app_name = "api"

urlpatterns = [
    path("schema/", SpectacularJSONAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
    *routes({"stores": stores.Stores}, prefix=""),
    *routes(
        {
            "members": stores.Members,
            "activity": stores.Log,
            "catalogs": catalogs.Catalogs,
            "products": catalogs.Products,
            "groups": groups.Groups,
            "problems": problems.Problems,
            "runs": runs.Runs,
            "batches": batches.Batches,
        }
    ),
    re_path(r"", errors.unknown_route, name="unknown"),
]
