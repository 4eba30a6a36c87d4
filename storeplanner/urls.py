from django.urls import include, path

urlpatterns = [
    path("api/v1/", include("configurator.api.urls")),
    path("", include("configurator.views.urls")),
]
handler400 = "configurator.views.errors.bad_request"
handler500 = "configurator.views.errors.server_error"
