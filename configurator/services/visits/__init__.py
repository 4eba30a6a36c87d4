"""Live visits: shoppers join, leave and walk at their own pace, and the plan follows.

An event is applied in its request, under the visit's lock, and leaves a feasible plan (`events`, `transitions`).
A worker then improves what lies ahead (`replanning`). Readers take whatever is stored (`reading`).
"""

from datetime import timedelta

from configurator.services.visits import replanning, simulation, stock
from configurator.services.visits.events import report
from configurator.services.visits.lifecycle import delete, end, end_abandoned, forget, listed, published, start
from configurator.services.visits.parties import start_party
from configurator.services.visits.reading import OpenVisit, Whereabouts, event_log, open_visit
from configurator.services.visits.simulation import nudge, simulate
from configurator.services.visits.teleports import Suggestion, hand_out, suggestions
from configurator.services.visits.transitions import Event

__all__ = [
    "Event", "OpenVisit", "Suggestion", "Whereabouts", "delete", "end", "event_log", "forget", "hand_out", "listed",
    "nudge", "open_visit", "published", "report", "simulate", "start", "start_party", "suggestions", "sweep",
]  # fmt: skip


def sweep(silence: timedelta) -> None:
    """Housekeeping's part: lost re-plans, sold-out stock, simulations that nobody watches, and abandoned visits."""
    replanning.recover(silence)
    stock.catch_up()
    for visit in simulation.running():
        nudge(visit)
    end_abandoned()
