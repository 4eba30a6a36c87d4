from django.urls import path

from configurator.views.setup import home, stores

urlpatterns = [
    path("", stores.arrive, name="stores"),
    path("stores/", stores.index, name="all-stores"),
    path("stores/<int:store_id>/", home.show, name="store-home"),
]
