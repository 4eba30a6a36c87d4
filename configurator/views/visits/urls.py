from django.urls import include, path

from configurator.views.visits import detail, listing

in_a_store = [
    path("", listing.index, name="visits"),
    path("<int:visit_id>/", detail.show, name="visit"),
    path("<int:visit_id>/end/", detail.end, name="visit-end"),
    path("<int:visit_id>/delete/", detail.delete, name="visit-delete"),
]

urlpatterns = [path("stores/<int:store_id>/visits/", include(in_a_store))]
