from django.urls import include, path

from configurator.views.store3d import invites, managers, pictures, public

for_shoppers = [
    path("", public.page, name="enter"),
    path("door/", public.door, name="enter-door"),
    path("join/", public.join, name="enter-join"),
    path("sync/", public.sync, name="enter-sync"),
    path("event/", public.event, name="enter-event"),
]
in_a_store = [
    path("plans/<int:run_id>/walk/", managers.walk, name="run-walk"),
    path("plans/<int:run_id>/walk/displays/", managers.walk_displays, name="run-walk-displays"),
    path("plans/<int:run_id>/scene.glb", managers.scene, name="run-scene"),
    path("layouts/<int:layout_id>/preview/", managers.preview, name="layout-preview"),
    path("visits/party/", invites.start_party, name="visit-party"),
    path("visits/<int:visit_id>/inside/", managers.inside, name="visit-inside"),
    path("visits/<int:visit_id>/inside/now/", managers.inside_now, name="visit-inside-now"),
    path("visits/<int:visit_id>/invites/", invites.index, name="visit-invites"),
    path("visits/<int:visit_id>/invites/revoke/", invites.revoke, name="visit-invites-revoke"),
    path("products/<int:product_id>/picture/", pictures.change, name="product-picture"),
]

urlpatterns = [
    path("enter/", include(for_shoppers)),
    path("picture/", pictures.show, name="picture"),
    path("stores/<int:store_id>/", include(in_a_store)),
]
