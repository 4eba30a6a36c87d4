"""Puts right what a crash, or a broker that was down, has left undone. Every worker runs it every few seconds."""

from datetime import timedelta

from django.apps import apps
from django.utils import timezone

from configurator.models import Job, Run, Status
from configurator.models.api import Receipt
from configurator.services import imports, nights, snapshots, sqlite_files, visits
from configurator.services.account import throttles
from configurator.services.measuring import experiments
from configurator.services.planning import batches
from configurator.services.records import purchases
from configurator.services.setup import stored_preferences
from configurator.services.store3d import shopping
from configurator.services.workers import jobs


def sweep(silence: timedelta | None = None) -> None:
    """A worker that has not been heard from for `silence` is taken for dead."""
    long_ago = timezone.now() - jobs.stale_after()
    nights.start_due(catching_up=True)
    for model in apps.get_app_config("configurator").get_models():
        if issubclass(model, Job):
            jobs.recover(model, silence or jobs.stale_after())
            waiting = model._default_manager.filter(status=Status.QUEUED)
            waiting.filter(sent_at__lt=long_ago).update(sent_at=None)  # its message may be lost
            unsent = waiting.filter(sent_at=None, **({"batch": None} if model is Run else {})).order_by("pk")
            all(jobs.send(job) for job in unsent)  # stops at the first that the broker does not take
    visits.sweep(silence or jobs.stale_after())
    shopping.show_out_the_silent()
    experiments.keep_up()
    purchases.follow_windows()
    batches.refill_windows()
    throttles.forget_expired()
    snapshots.drop_unused_catalogs()
    imports.drop_stale()
    stored_preferences.settle(most=stored_preferences.SHOPPERS_IN_A_TURN)
    Receipt.objects.filter(expires_at__lt=timezone.now()).delete()
    sqlite_files.scrub()
