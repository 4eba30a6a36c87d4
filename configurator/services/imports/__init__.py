"""Files into a store: a preview first, then all or nothing, by upsert on each table's natural key."""

from configurator.services.imports.choices import Choices, choices_of
from configurator.services.imports.lifecycle import cancel, confirm, drop_stale, forget_details, revise, start
from configurator.services.imports.outcome import Outcome
from configurator.services.imports.processing import perform
from configurator.services.imports.rows import upsert_rows
from configurator.services.imports.undoing import undo
from configurator.services.imports.uploads import require_size

__all__ = [
    "Choices", "Outcome", "cancel", "choices_of", "confirm", "drop_stale", "forget_details", "perform",
    "require_size", "revise", "start", "undo", "upsert_rows",
]  # fmt: skip
