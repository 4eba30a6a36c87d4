"""What the commands that work on the database share."""

from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import connection

from configurator.models import Store
from configurator.services.errors import Refused


class ServiceCommand(BaseCommand):
    """A refusal ends the command with its message, not with a traceback."""

    requires_system_checks: list[str] = []

    def execute(self, *args: Any, **options: Any) -> Any:
        if Store._meta.db_table not in connection.introspection.table_names():
            raise CommandError("The database is not set up yet. Run `storeplanner up` or `storeplanner migrate` first.")
        try:
            return super().execute(*args, **options)
        except Refused as refusal:
            raise CommandError(str(refusal)) from None


def store_named(name_or_id: str) -> Store:
    found = list(Store.objects.filter(name=name_or_id))
    if not found and name_or_id.isdecimal():
        found = list(Store.objects.filter(pk=int(name_or_id)))
    if len(found) != 1:
        known = ", ".join(f"{store.pk} ({store})" for store in found or Store.objects.all()[:20]) or "none"
        raise CommandError(f"{len(found) or 'No'} stores go by “{name_or_id}”. Give one of these ids: {known}.")
    return found[0]
