"""What the workers do. Each task is given an id and calls a service."""

from celery import shared_task

from configurator.models import Night, Run, Visit
from configurator.models.imports import Import, Learning
from configurator.models.measuring import Fit
from configurator.services import imports, nights
from configurator.services.data import learning
from configurator.services.measuring import fits
from configurator.services.planning import solving
from configurator.services.visits import replanning, simulation


@shared_task(name=Run.TASK)
def plan_run(run_id: int) -> None:
    solving.perform(run_id)


@shared_task(name="plan_nightly")
def plan_nightly() -> None:
    nights.start_due()


@shared_task(name=Night.TASK)
def work_night(night_id: int) -> None:
    nights.perform(night_id)


@shared_task(name=Import.TASK)
def import_file(import_id: int) -> None:
    imports.perform(import_id)


@shared_task(name=Learning.TASK)
def learn_preferences(learning_id: int) -> None:
    learning.perform(learning_id)


@shared_task(name=Fit.TASK)
def fit_assumptions(fit_id: int) -> None:
    fits.perform(fit_id)


@shared_task(name=Visit.REPLAN_TASK)
def replan_visit(visit_id: int) -> None:
    replanning.perform(visit_id)


@shared_task(name=Visit.SIMULATE_TASK)
def simulate_visit(visit_id: int) -> None:
    simulation.play(visit_id)
