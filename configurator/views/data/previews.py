"""One file: its progress, its preview, and what came of it."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_http_methods, require_POST

from configurator.models import Store
from configurator.models.imports import Import
from configurator.services import access, imports
from configurator.tables.importing.reading import TABLES
from configurator.views.common import Request, store_page
from configurator.views.data.forms import ChoicesForm, UploadForm
from configurator.views.data.labels import TABLE_LABELS, field_label
from configurator.views.data.onboarding import onboarding_context, progress_of

_NEXT_FILE = {"products": "history", "history": "friendships", "friendships": "history", "shoppers": "history"}


@store_page("imports")
@require_http_methods(["GET", "HEAD", "POST"])
def show(request: Request, store: Store, import_id: int) -> HttpResponse:
    job = access.fetch(store, Import, import_id)
    if request.htmx:
        return progress_of(request, job)
    form = ChoicesForm(job, request.POST if request.method == "POST" else None)
    if form.is_valid():
        _confirm_or_revise(request, job, form)
        return redirect("import", store.pk, job.pk)
    context = onboarding_context(store, job.catalog or store.catalogs.first())
    context |= {"job": job, "step": job.table, "words": TABLE_LABELS.get(job.table), **_examples(job)}
    if job.state in (Import.State.PREVIEWED, Import.State.BLOCKED):
        return render(request, "data/preview.html", context | {"form": form})
    if job.state == Import.State.IMPORTED:
        following = context["steps"].get(_NEXT_FILE.get(job.table))
        if following and not following.is_done:
            context["form"] = UploadForm(store, initial={"table": following.name, "catalog": job.catalog})
        return render(request, "data/imported.html", context)
    if job.state == Import.State.UNDONE:
        return render(request, "data/undone.html", context)
    return render(request, "data/working.html", context)


@store_page("imports")
@require_POST
def cancel(request: Request, store: Store, import_id: int) -> HttpResponse:
    job = access.fetch(store, Import, import_id)
    imports.cancel(job)
    messages.success(request, f"Discarded {job.filename}. Nothing was stored.")
    return redirect("imports", store.pk)


@store_page("imports")
@require_POST
def undo(request: Request, store: Store, import_id: int) -> HttpResponse:
    job = imports.undo(access.fetch(store, Import, import_id), request.user)
    return redirect("import", store.pk, job.pk)


def _confirm_or_revise(request: Request, job: Import, form: ChoicesForm) -> None:
    """Only what has been previewed is imported, so a changed choice gets a new preview first."""
    if "confirm" in request.POST and not form.has_changed():
        imports.confirm(job, request.user)
        return
    imports.revise(job, form.choices())
    if "confirm" in request.POST:
        messages.info(request, "You changed how the file is read, so here is a new preview. Nothing is stored yet.")


def _examples(job: Import) -> dict[str, Any]:
    """The first rows added, without the columns that are blank in all of them, and the first changes."""
    if not job.details or not job.table:
        return {}
    names, added = TABLES[job.table]._fields, job.details["added"]
    filled = {place for row in added for place, value in enumerate(row) if _text(value)}
    shown = [place for place, name in enumerate(names) if name not in ("image", "url") and place in filled]
    is_any_taken = any(job.summary[name] for name in ("added", "changed", "unchanged", "removed"))
    return {
        "skips_everything": job.state == Import.State.PREVIEWED and job.summary["skipped"] and not is_any_taken,
        "other_skipped": job.summary["skipped"] - job.summary["unmatched"],
        "added_header": [field_label(names[place]) for place in shown],
        "added_rows": [[_text(row[place]) for place in shown] for row in added],
        "edits": [_edit(job.table, edit["before"], edit["after"]) for edit in job.details["changed"]],
    }


def _edit(table: str, before: list[Any], after: list[Any]) -> tuple[str, list[str]]:
    names = TABLES[table]._fields
    key = ", ".join(filter(None, after[: len(names) - len(TABLES[table]._field_defaults)][:2]))
    differences = [
        f"{field_label(name)}: {_text(old) or 'blank'} → {_text(new) or 'blank'}"
        for name, old, new in zip(names, before, after, strict=False)
        if old != new
    ]
    return key, differences or ["Its place in the walk" if table == "slots" else "Its variants"]


def _text(value: Any) -> str:
    return "" if value is None else f"{value:,.12g}" if isinstance(value, float) else str(value)
