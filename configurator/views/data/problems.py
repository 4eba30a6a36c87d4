"""Uploading and downloading whole problems."""

import tempfile
from pathlib import Path

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_safe

from configurator.downloads import ZIP, download
from configurator.models import Layout, ShoppingGroup, Store
from configurator.services import access, imports
from configurator.services.data import problems
from configurator.tables.faults import BadFile
from configurator.views.common import Request, refusals_on, store_page
from configurator.views.data.forms import ProblemForm

_MOST_NOTICES = 5


@require_http_methods(["GET", "HEAD", "POST"])
def upload(request: Request, store: Store | None = None) -> HttpResponse:
    """With no store, it makes a new one."""
    form = ProblemForm(request.POST, request.FILES) if request.method == "POST" else ProblemForm()
    bad_file = None
    if form.is_valid():
        try:
            with refusals_on(form):
                return _redirect_to_planning(request, _load(request, store, form))
        except BadFile as error:
            bad_file = error
    return render(request, "data/problem.html", {"form": form, "store": store, "bad_file": bad_file})


load = store_page("imports")(upload)


@store_page("groups")
@require_safe
def export(request: Request, store: Store, group_id: int) -> HttpResponseBase:
    group = access.fetch(store, ShoppingGroup, group_id)
    layout = access.fetch(store, Layout, request.GET["layout"]) if request.GET.get("layout") else None
    return download(problems.export_zip(group, layout), f"{group.name}.zip", ZIP)


def _load(request: Request, store: Store | None, form: ProblemForm) -> problems.Loaded:
    files = form.cleaned_data["file"]
    imports.require_size(sum(file.size for file in files))
    with tempfile.TemporaryDirectory(prefix="storeplanner-problem-") as folder:
        paths = [Path(folder, problems.tidy_name(file.name)[-60:]) for file in files]
        for path, file in zip(paths, files, strict=True):
            with path.open("wb") as copy:
                copy.writelines(file.chunks())
        is_zip = len(files) == 1 and ".csv" not in paths[0].suffixes[-2:]
        name = form.cleaned_data["name"] or (Path(files[0].name).stem if is_zip else "Uploaded problem")
        return problems.load_file(store, paths[0] if is_zip else Path(folder), name, request.user)


def _redirect_to_planning(request: Request, loaded: problems.Loaded) -> HttpResponse:
    group = loaded.group
    messages.success(request, f"Loaded {group}." if loaded.is_new else f"{group} was already here, just the same.")
    for notice in loaded.notices[:_MOST_NOTICES]:
        messages.info(request, notice)
    return redirect(reverse("run-new", args=[group.store_id], query={"group": group.pk, "layout": group.layout_id}))
