from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("configurator.api.urls")),
    path("", include("configurator.views.urls")),
]
handler500 = "configurator.views.errors.server_error"
