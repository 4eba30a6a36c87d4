"""The list of experiments, and one experiment from its forecast to its verdict."""

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from configurator.charts import measured
from configurator.downloads import download
from configurator.models import Role, Store
from configurator.models.measuring import Arm, Experiment
from configurator.services import access
from configurator.services.measuring import assignment, experiments, forecasts, observations, outcomes
from configurator.views.common import Request, page_of, refusals_on, store_page
from configurator.views.measuring.forms import ExperimentForm
from configurator.views.setup.common import named_in, posted


@store_page("experiments")
def index(request: Request, store: Store) -> HttpResponse:
    listed = store.experiments.annotate(visits=Count("arms__visit_records")).prefetch_related("arms").order_by("-pk")
    return render(request, "measuring/experiments.html", {"store": store, "page": page_of(request, listed, 25)})


@store_page("experiments", read=Role.EDITOR)
def new(request: Request, store: Store) -> HttpResponse:
    form = ExperimentForm(store, posted(request))
    if form.is_valid():
        with refusals_on(form):
            experiment = experiments.create(store, request.user, arms=form.ways(), **form.cleaned_data)
            return redirect("experiment", store.pk, experiment.pk)
    return render(request, "measuring/experiment_new.html", {"store": store, "form": form})


@store_page("experiments")
def show(request: Request, store: Store, experiment_id: int) -> HttpResponse:
    experiment = access.fetch(store, Experiment, experiment_id)
    outcome = outcomes.of(experiment)
    uplifts = [(each.arm.name, each.uplift) for each in outcome.arms[1:] if each.uplift]
    context = {
        "store": store,
        "experiment": experiment,
        "outcome": outcome,
        "forecast": forecasts.explained(experiment),
        "currency": "" if outcome.measure == "score" else store.currency,
        "adopted": next((each.arm for each in outcome.arms if each.arm.adopted_at), None),
        "takes_parties": assignment.takes_parties([each.arm for each in outcome.arms]),
        "chart": uplifts and measured.uplifts(uplifts),
    }
    return render(request, "measuring/experiment.html", context)


@store_page("experiments")
@require_POST
def start(request: Request, store: Store, experiment_id: int) -> HttpResponse:
    experiments.start(access.fetch(store, Experiment, experiment_id), request.user)
    return redirect("experiment", store.pk, experiment_id)


@store_page("experiments")
@require_POST
def end(request: Request, store: Store, experiment_id: int) -> HttpResponse:
    experiments.end(access.fetch(store, Experiment, experiment_id), request.user)
    messages.success(request, "Ended. Visits get the published plans again.")
    return redirect("experiment", store.pk, experiment_id)


@store_page("experiments")
@require_POST
def adopt(request: Request, store: Store, experiment_id: int) -> HttpResponse:
    experiment, arm = access.fetch(store, Experiment, experiment_id), named_in(request.POST, store, "arm", Arm)
    if batch := experiments.adopt(experiment, request.user, arm):
        messages.success(request, "Adopted. Each group's plan is being made that way, and is published when ready.")
        return redirect("batch", store.pk, batch.pk)
    messages.success(request, "Adopted. No published plan needs to change.")
    return redirect("experiment", store.pk, experiment_id)


@store_page("experiments")
@require_POST
def delete(request: Request, store: Store, experiment_id: int) -> HttpResponse:
    experiments.delete(access.fetch(store, Experiment, experiment_id), request.user)
    return redirect("experiments", store.pk)


@store_page("experiments")
def visits_csv(request: Request, store: Store, experiment_id: int) -> HttpResponseBase:
    experiment = access.fetch(store, Experiment, experiment_id)
    name = f"{'simulated-' * experiment.simulated}visits.csv"
    return download(observations.visits_csv(outcomes.records_of(experiment)), name)
