from django.urls import include, path

from configurator.views import probes

urlpatterns = [
    path("healthz", probes.alive, name="healthz"),
    path("readyz", probes.ready, name="readyz"),
    path("", include("configurator.views.account.urls")),
    path("", include("configurator.views.data.urls")),
    path("", include("configurator.views.measuring.urls")),
    path("", include("configurator.views.plans.urls")),
    path("", include("configurator.views.setup.urls")),
    path("", include("configurator.views.store3d.urls")),
    path("", include("configurator.views.visits.urls")),
]
