"""What an edit did to plans and to the log."""

from contextlib import contextmanager
from types import SimpleNamespace

from configurator.models import Run, Status
from configurator.services import snapshots
from configurator.services.reports.figures import report_on
from solvers.baselines import baseline


def planned(group, layout=None, **fields):
    """A finished, up-to-date run. Its plan is a baseline, which needs no compiled solver."""
    layout = layout or group.layout
    captured = snapshots.capture(group, layout)
    report = report_on(captured.tables, baseline(captured.tables.problem, "personal"))
    names = {"group_name": group.name, "layout_name": layout.name, "status": Status.FINISHED, "report": report}
    run = Run.objects.create(store=group.store, group=group, layout=layout, **names | fields)
    snapshots.attach(run, captured)
    return run


@contextmanager
def watching(store):
    """Afterwards, `.stale` holds the (group, layout) names that the block outdated, and `.log` what it logged."""
    seen = SimpleNamespace()
    for group in store.groups.select_related("catalog"):
        for layout in store.layouts.all():
            revisions = {"group_revision": group.revision, "layout_revision": layout.revision}
            revisions["catalog_revision"] = group.catalog.revision
            store.runs.create(group=group, layout=layout, group_name=group.name, layout_name=layout.name, **revisions)
    fresh = list(store.runs.with_freshness().filter(out_of_date=False).values_list("pk", flat=True))
    logged = store.activity.count()
    yield seen
    stale = store.runs.with_freshness().filter(pk__in=fresh, out_of_date=True)
    seen.stale = set(stale.values_list("group_name", "layout_name"))
    seen.log = list(store.activity.order_by("pk").values_list("text", flat=True))[logged:]
