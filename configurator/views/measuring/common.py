"""Whether a page is about real visits or simulated ones."""

from typing import Any

from configurator.models import Store
from configurator.views.common import Request


def kind_of_visits(request: Request, store: Store) -> dict[str, Any]:
    """For measuring/parts/kinds.html. The demo opens on its simulated visits, until it has real ones."""
    kinds = set(store.visit_records.order_by().values_list("simulated", flat=True).distinct())
    usual = "simulated" if store.made_up and kinds == {True} else "real"
    return {"simulated": request.GET.get("visits", usual) == "simulated", "has_simulated": True in kinds}
