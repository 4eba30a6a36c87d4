"""Each night's work in a store. It is a job like any other, so a night that an outage spoiled is caught up on."""

from datetime import datetime, time, timedelta

from django.conf import settings
from django.db.models import Exists, OuterRef, Q
from django.utils import timezone

from configurator.models import Night, Store
from configurator.services import activity, retention
from configurator.services.errors import Refused
from configurator.services.planning import batches
from configurator.services.workers import jobs

_NIGHTS_KEPT = timedelta(days=30)


def start_due(*, catching_up: bool = False) -> None:
    """Starts the latest night in each store that has not had it. Catching up spares a store that has only now asked."""
    due = _latest_hour()
    stores = Store.objects.filter(~Q(nightly=Store.Nightly.OFF) | Q(keep_days__isnull=False))
    if catching_up:
        stores = stores.filter(scheduled_since__lt=due + timedelta(hours=1))
    for store in stores.filter(~Exists(Night.objects.filter(store=OuterRef("pk"), date__gte=due.date()))):
        night, is_new = Night.objects.get_or_create(store=store, date=due.date())
        if is_new:
            jobs.enqueue(night)


def perform(night_id: int) -> None:
    jobs.perform(Night, night_id, _work)


def _work(night: Night, claim: jobs.Claim) -> None:
    """Safe to repeat: a second attempt plans and clears what the first did not."""
    store = night.store
    if store.nightly != Store.Nightly.OFF:
        try:
            batches.start_nightly(store)
        except Refused as refusal:
            activity.record(store, None, f"Could not start the night's re-planning: {refusal}")
    retention.clear_old(store)
    claim.finish(store.nights.filter(date__lt=night.date - _NIGHTS_KEPT).delete)


def _latest_hour() -> datetime:
    now = timezone.localtime()
    day = now.date() - timedelta(days=now.hour < settings.NIGHTLY_HOUR)
    return datetime.combine(day, time(settings.NIGHTLY_HOUR), now.tzinfo)
