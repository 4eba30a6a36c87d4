"""What depends on a group or a layout, and so what deleting it would disturb."""

from configurator.models import Layout, ShoppingGroup
from configurator.models.measuring import Experiment
from configurator.services import edits
from configurator.services.errors import Refused
from configurator.wording import counted, listed


def in_words(place: ShoppingGroup | Layout) -> str:
    """For the question before deleting it. Blank if nothing uses it."""
    trials = place.arms if isinstance(place, Layout) else place.assignments
    counts = {
        "published plan": place.publications.filter(is_current=True).count(),
        "live visit": place.visits.filter(ended_at=None).count(),
        "running experiment": int(trials.filter(experiment__state=Experiment.State.RUNNING).exists()),
    }
    uses = [counted(count, what) for what, count in counts.items() if count]
    return f"It is in use, with {listed(uses)}." if uses else ""


def require_no_live_visit(place: ShoppingGroup | Layout) -> None:
    """The pages ask this before deleting it. A program need not: the visit goes on from its own snapshot."""
    live = place.visits.filter(ended_at=None).order_by("pk").values_list("pk", "group_name")
    if names := [f"visit {key} of {group}" for key, group in live]:
        raise Refused(f"{place} is in use by {listed(names)}. End {'that' if len(names) == 1 else 'those'} first.")


def release(place: ShoppingGroup | Layout) -> None:
    """In the transaction that deletes it. Its plans are withdrawn, and stay in the publishing history."""
    edits.locked(place).publications.filter(is_current=True).update(is_current=False)
