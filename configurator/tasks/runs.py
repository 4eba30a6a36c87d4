"""Planning."""

from celery import shared_task

from configurator.models import Run, Store
from configurator.services.planning import batches, solving


@shared_task(name=Run.TASK)
def plan_run(run_id: int) -> None:
    solving.perform(run_id)


@shared_task(name="plan_nightly")
def plan_nightly() -> None:
    for store in Store.objects.exclude(nightly=Store.Nightly.OFF):
        batches.start_nightly(store)
