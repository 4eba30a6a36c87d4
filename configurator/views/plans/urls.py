from django.urls import URLPattern, URLResolver, include, path

from configurator.views.plans import actions, batches, compare, listing, publishing, reading, starting, what_if, why

one_plan = [
    path("", reading.overview, name="run"),
    path("progress/", starting.progress, name="run-progress"),
    path("shopper/", reading.shopper, name="run-shopper"),
    path("subgroups/", reading.subgroups, name="run-subgroups"),
    path("profit/", reading.profit, name="run-profit"),
    path("profit.csv", reading.profit_csv, name="run-profit-csv"),
    path("measures/", reading.measures, name="run-measures"),
    path("report/", reading.report, name="run-report"),
    path("plan.csv", reading.plan_csv, name="run-csv"),
    path("why/", why.cell, name="run-why"),
    path("what-if/", what_if.questions, name="run-what-if"),
    path("again/", actions.again, name="run-again"),
    path("cancel/", actions.cancel, name="run-cancel"),
    path("stop/", actions.stop, name="run-stop"),
    path("delete/", actions.delete, name="run-delete"),
    path("conversion/", actions.conversion, name="run-conversion"),
    path("publish/", publishing.publish, name="run-publish"),
]
one_batch = [
    path("", batches.show, name="batch"),
    path("results.csv", batches.results_csv, name="batch-csv"),
    path("cancel/", batches.cancel, name="batch-cancel"),
    path("retry/", batches.retry, name="batch-retry"),
    path("publish/", batches.publish, name="batch-publish"),
    path("delete/", batches.delete, name="batch-delete"),
]
in_a_store: list[URLPattern | URLResolver] = [
    path("plans/", listing.index, name="runs"),
    path("plans/new/", starting.new, name="run-new"),
    path("plans/compare/", compare.side_by_side, name="run-compare"),
    path("plans/<int:run_id>/", include(one_plan)),
    path("published/", publishing.history, name="publications"),
    path("published/<int:publication_id>/roll-back/", publishing.roll_back, name="publication-roll-back"),
    path("batches/", batches.index, name="batches"),
    path("batches/new/", batches.new, name="batch-new"),
    path("batches/<int:batch_id>/", include(one_batch)),
]

urlpatterns = [path("stores/<int:store_id>/", include(in_a_store))]
