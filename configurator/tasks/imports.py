"""Importing and learning."""

from celery import shared_task

from configurator.models.imports import Import, Learning
from configurator.services import imports
from configurator.services.data import learning


@shared_task(name=Import.TASK)
def import_file(import_id: int) -> None:
    imports.perform(import_id)


@shared_task(name=Learning.TASK)
def learn_tastes(learning_id: int) -> None:
    learning.perform(learning_id)
