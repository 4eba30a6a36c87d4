"""The steps from a retailer's files to a first plan, which every page here shows."""

from typing import Any, NamedTuple, TypeVar

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django_htmx.http import HttpResponseClientRefresh

from configurator.models import Catalog, Job, Layout, Store
from configurator.services import access
from configurator.services.data import learning
from configurator.services.setup import friendships
from configurator.views.common import Request

Place = TypeVar("Place", Catalog, Layout)


class Step(NamedTuple):
    name: str
    label: str
    url: str
    is_done: bool


def chosen(request: Request, store: Store, among: QuerySet[Place]) -> Place | None:
    """The catalog or layout that the address names, or else the store's first."""
    key = request.GET.get(str(among.model._meta.model_name))
    return access.fetch(store, among, key) if key else access.owned(store, among).first()


def link(name: str, store: Store, catalog: Catalog | None, **query: Any) -> str:
    return reverse(name, args=[store.pk], query=query | ({"catalog": catalog.pk} if catalog else {}))


def onboarding_context(store: Store, catalog: Catalog | None) -> dict[str, Any]:
    """What data/parts/steps.html and the links between the pages need."""
    learned = catalog and learning.latest(catalog)
    groups = store.groups.filter(catalog=catalog)

    def upload(table: str, label: str, is_done: object) -> Step:
        return Step(table, label, link("imports", store, catalog, table=table), bool(is_done))

    steps = [
        upload("products", "Products", catalog and catalog.products.exists()),
        upload("history", "Orders", catalog and catalog.histories.exists()),
        upload("friendships", "Friends, if you have a list", friendships.of_store(store).exists()),
        Step("learn", "Learn tastes", link("learn", store, catalog), bool(learned and not learning.is_behind(learned))),
        Step("groups", "Groups", link("group-suggestions", store, catalog), groups.exists()),
        Step("plan", "Plan", link("run-new", store, None), store.runs.filter(group__in=groups).exists()),
    ]
    return {"store": store, "catalog": catalog, "steps": {step.name: step for step in steps}}


def progress_of(request: Request, job: Job | None) -> HttpResponse:
    """The answer to data/parts/progress.html asking again: the bar, or a reload once the job has ended."""
    if job and job.is_active:
        return render(request, "data/parts/progress.html", {"job": job})
    return HttpResponseClientRefresh()
