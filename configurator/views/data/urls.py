from django.urls import include, path

from configurator.views.data import files, learning, previews, problems, suggestions

_in_a_store = [
    path("imports/", files.index, name="imports"),
    path("imports/<int:import_id>/", previews.show, name="import"),
    path("imports/<int:import_id>/cancel/", previews.cancel, name="import-cancel"),
    path("imports/<int:import_id>/undo/", previews.undo, name="import-undo"),
    path("export/", files.export, name="table-export"),
    path("problems/new/", problems.load, name="problem-load"),
    path("groups/<int:group_id>/export/", problems.export, name="group-export"),
    path("groups/suggested/", suggestions.index, name="group-suggestions"),
    path("learning/", learning.learn, name="learn"),
    path("learning/<int:learning_id>/cancel/", learning.cancel, name="learning-cancel"),
]

urlpatterns = [
    path("problems/new/", problems.upload, name="problem-upload"),
    path("stores/<int:store_id>/", include(_in_a_store)),
]
