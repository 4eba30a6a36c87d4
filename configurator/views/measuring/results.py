"""Measured against expected profit, and its downloads."""

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import render

from configurator.charts import measured
from configurator.downloads import download
from configurator.models import Store
from configurator.services.measuring import observations, results
from configurator.views.common import Request, page_of, store_page
from configurator.views.measuring.common import kind_of_visits

_PERIODS = {"30": "30 days", "90": "90 days", "365": "A year", "all": "All"}
_USUAL_PERIOD = "90"


@store_page("results")
def show(request: Request, store: Store) -> HttpResponse:
    found = _chosen(request, store)
    by = asked if (asked := request.GET.get("by")) in results.BREAKDOWNS else results.BREAKDOWNS[0]
    context = {"store": store, "results": found, "periods": _PERIODS, "period": _period(request)}
    if found.visits:
        context |= {
            "by": by,
            "breakdowns": results.BREAKDOWNS,
            "page": page_of(request, found.by(by), 25),
            "over_time": measured.over_time(
                found.over_time, found.currency, "Simulated" if found.simulated else "Measured"
            ),
            "calibration": measured.calibration_plot(found.calibration),
        }
    return render(request, "measuring/results.html", context | kind_of_visits(request, store))


@store_page("results")
def exposures_csv(request: Request, store: Store) -> HttpResponseBase:
    found = _chosen(request, store)
    return download(observations.exposures_csv(found.records), f"{'simulated-' * found.simulated}exposures.csv")


@store_page("results")
def visits_csv(request: Request, store: Store) -> HttpResponseBase:
    found = _chosen(request, store)
    return download(observations.visits_csv(found.records), f"{'simulated-' * found.simulated}visits.csv")


def _period(request: Request) -> str:
    return asked if (asked := request.GET.get("days", "")) in _PERIODS else _USUAL_PERIOD


def _chosen(request: Request, store: Store) -> results.Results:
    days = None if _period(request) == "all" else int(_period(request))
    return results.of(store, simulated=kind_of_visits(request, store)["simulated"], days=days)
