from django.urls import URLPattern, URLResolver, include, path

from configurator.views.measuring import experiments, fits, results

of_an_experiment = [
    path("", experiments.show, name="experiment"),
    path("start/", experiments.start, name="experiment-start"),
    path("end/", experiments.end, name="experiment-end"),
    path("adopt/", experiments.adopt, name="experiment-adopt"),
    path("delete/", experiments.delete, name="experiment-delete"),
    path("visits.csv", experiments.visits_csv, name="experiment-visits-csv"),
]
in_a_store: list[URLPattern | URLResolver] = [
    path("results/", results.show, name="results"),
    path("results/exposures.csv", results.exposures_csv, name="results-exposures-csv"),
    path("results/visits.csv", results.visits_csv, name="results-visits-csv"),
    path("assumptions/", fits.show, name="fit"),
    path("assumptions/shuffling/", fits.set_shuffling, name="shuffling"),
    path("assumptions/<int:fit_id>/adopt/", fits.adopt, name="fit-adopt"),
    path("experiments/", experiments.index, name="experiments"),
    path("experiments/new/", experiments.new, name="experiment-new"),
    path("experiments/<int:experiment_id>/", include(of_an_experiment)),
]

urlpatterns = [path("stores/<int:store_id>/", include(in_a_store))]
