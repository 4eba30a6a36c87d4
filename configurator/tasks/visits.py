"""Re-planning and simulating live visits."""

from celery import shared_task

from configurator.models import Visit
from configurator.services.visits import replanning, simulation


@shared_task(name=Visit.REPLAN_TASK)
def replan_visit(visit_id: int) -> None:
    replanning.perform(visit_id)


@shared_task(name=Visit.SIMULATE_TASK)
def simulate_visit(visit_id: int) -> None:
    simulation.play(visit_id)
