"""Uploaded files, order history, and learning from it."""

from django.db import models

from configurator.models.catalog import Catalog
from configurator.models.jobs import Job, Status
from configurator.models.layouts import Layout
from configurator.models.shoppers import Shopper
from configurator.models.stores import NAME_LENGTH, Store


class Upload(models.Model):
    """A file that waits to be imported. It is in the database because the web server and workers share no disk."""

    store = models.ForeignKey(Store, models.CASCADE, related_name="uploads")
    is_small = models.BooleanField(default=False, help_text="Quick enough to read while the user waits.")
    created_at = models.DateTimeField(auto_now_add=True)

    STORE_PATH = "store"

    def __str__(self) -> str:
        return f"Upload {self.pk}"


class UploadPart(models.Model):
    upload = models.ForeignKey(Upload, models.CASCADE, related_name="parts")
    data = models.BinaryField(help_text="The next few megabytes, compressed with zlib.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Part of upload {self.upload_id}"


class Import(Job):
    """One file on its way into a store. The job runs for each preview, and once more to import."""

    class State(models.TextChoices):
        WORKING = "working", "Working"
        PREVIEWED = "previewed", "Ready to import"
        BLOCKED = "blocked", "Needs attention"
        IMPORTED = "imported", "Imported"
        UNDONE = "undone", "Undone"
        CANCELLED = "cancelled", "Not imported"
        FAILED = "failed", "Failed"

    upload = models.OneToOneField(Upload, models.SET_NULL, null=True, related_name="+")
    filename = models.CharField(max_length=NAME_LENGTH)
    table = models.CharField(max_length=20, blank=True, help_text="Blank until it is recognised or chosen.")
    catalog = models.ForeignKey(Catalog, models.CASCADE, null=True)
    layout = models.ForeignKey(Layout, models.CASCADE, null=True)
    options = models.JSONField(default=dict, help_text="The user's other choices.")
    dry_run = models.BooleanField(default=True)
    imported_at = models.DateTimeField(null=True)
    can_undo = models.BooleanField(db_default=False, default=False, help_text="Its journal is kept.")
    undone_at = models.DateTimeField(null=True)
    undo_report = models.JSONField(null=True, help_text="What undoing removed, restored and kept.")
    summary = models.JSONField(default=dict, help_text="Counts, which are kept.")
    details = models.JSONField(
        null=True, help_text="Columns, examples and faults. They quote the file, so they expire."
    )

    TASK = "import_file"

    class Meta(Job.Meta):
        default_related_name = "imports"

    @property
    def state(self) -> State:
        if self.is_active:
            return self.State.WORKING
        if self.status != Status.FINISHED:
            return self.State(self.status)
        if self.imported_at:
            return self.State.UNDONE if self.undone_at else self.State.IMPORTED
        return self.State.BLOCKED if self.summary.get("errors") else self.State.PREVIEWED


class ImportJournal(models.Model):
    """What an import wrote, for as long as it can be undone. See services/imports/journal.py."""

    job = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="journal")
    data = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)

    STORE_PATH = "job__store"

    def __str__(self) -> str:
        return f"Journal of import {self.job_id}"


class ColumnMapping(models.Model):
    """How the user mapped the columns of a file, to read the next one with the same header alike."""

    store = models.ForeignKey(Store, models.CASCADE, related_name="column_mappings")
    table = models.CharField(max_length=20)
    signature = models.CharField(max_length=64)
    mapping = models.JSONField()

    STORE_PATH = "store"

    class Meta:
        constraints = [models.UniqueConstraint(fields=["store", "table", "signature"], name="one_mapping_per_header")]

    def __str__(self) -> str:
        return f"Columns of {self.table}"


class History(models.Model):
    """One shopper's order lines and ratings, packed: a row each would be millions. See services/setup/history.py."""

    catalog = models.ForeignKey(Catalog, models.CASCADE, related_name="histories")
    shopper = models.ForeignKey(
        Shopper, models.CASCADE, null=True, related_name="histories", help_text="Blank for all guests together."
    )
    lines = models.PositiveIntegerField()
    amounts = models.BinaryField()
    orders = models.TextField(help_text="Each line's order and date, as JSON.")

    STORE_PATH = "catalog__store"

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["catalog", "shopper"], name="one_history_per_shopper"),
            models.UniqueConstraint(fields=["catalog"], condition=models.Q(shopper=None), name="one_history_of_guests"),
        ]

    def __str__(self) -> str:
        return f"History of {self.shopper or 'guests'}"


class Learning(Job):
    """One pass of learning preferences and friendship strengths from a catalog's history."""

    catalog = models.ForeignKey(Catalog, models.CASCADE)
    show_bought = models.BooleanField(default=True, help_text="Whether shoppers see what they have bought again.")
    report = models.JSONField(default=dict, help_text="Counts and accuracy, none of them about one shopper.")

    TASK = "learn_tastes"

    class Meta(Job.Meta):
        default_related_name = "learnings"
