from django.urls import include, path

from configurator.views.visits import listing, watching

in_a_store = [
    path("", listing.index, name="visits"),
    path("<int:visit_id>/", watching.show, name="visit"),
    path("<int:visit_id>/end/", watching.end, name="visit-end"),
    path("<int:visit_id>/delete/", watching.delete, name="visit-delete"),
]

urlpatterns = [path("stores/<int:store_id>/visits/", include(in_a_store))]
