from django.urls import URLPattern, URLResolver, include, path

from configurator.views.plans import (
    actions,
    batches,
    compare,
    detail,
    explanation,
    listing,
    publishing,
    starting,
    what_if,
)

one_plan = [
    path("", detail.overview, name="run"),
    path("progress/", starting.progress, name="run-progress"),
    path("shopper/", detail.shopper, name="run-shopper"),
    path("subgroups/", detail.subgroups, name="run-subgroups"),
    path("profit/", detail.profit, name="run-profit"),
    path("profit.csv", detail.profit_csv, name="run-profit-csv"),
    path("measures/", detail.measures, name="run-measures"),
    path("report/", detail.report, name="run-report"),
    path("plan.csv", detail.plan_csv, name="run-csv"),
    path("why/", explanation.cell, name="run-why"),
    path("what-if/", what_if.questions, name="run-what-if"),
    path("costs/", what_if.ask_costs, name="run-costs"),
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
