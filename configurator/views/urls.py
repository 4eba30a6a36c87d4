from django.urls import include, path

urlpatterns = [
    path("", include("configurator.views.account.urls")),
    path("", include("configurator.views.data.urls")),
    path("", include("configurator.views.plans.urls")),
    path("", include("configurator.views.setup.urls")),
    path("", include("configurator.views.visits.urls")),
]
