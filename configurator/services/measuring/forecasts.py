"""How many visits an experiment will take: by recent visits, or before there are any by the published plans."""

from typing import NamedTuple

import numpy as np

from configurator.models import Store
from configurator.models.measuring import Experiment
from configurator.services.measuring import assignment, observations, samples
from configurator.services.records import recording
from solvers.measuring import Forecast, Spread, forecast, spread_of

_FEWEST_SALES, _MOST_VISITS = 30, 5_000
_PLANS_SAMPLED = 20
_UNSEEN_DIFFERENCE = 0.2  # between groups, beyond what their plans show
_ANY_NUMBER = 10**9


class Explained(NamedTuple):
    visits: int | None
    groups: int | None
    enough_groups: bool | None
    message: str


def explained(experiment: Experiment) -> Explained:
    if (found := of(experiment)) is None:
        return Explained(None, None, None, "How many visits it takes can be told once a plan that earns is published.")
    aim = f"to show an uplift of {experiment.smallest_uplift:.0%}"
    if found.enough_groups:
        return Explained(*found, f"It takes about {found.visits:,} visits in all {aim}, with a chance of four in five.")
    return Explained(
        *found,
        f"This store is too small {aim}: with under about {found.groups:,} groups, no number of visits will do. It "
        f"would take about {found.visits:,} visits if each were of a different group. A larger uplift takes fewer.",
    )


def of(experiment: Experiment) -> Forecast | None:
    """As it was at the start, once it has started. None if there is nothing to go by."""
    if experiment.state != Experiment.State.DRAFT:
        return experiment.forecast and Forecast(**experiment.forecast)
    store, arms = experiment.store, list(experiment.arms.all())
    spread = _measured(store) or _modelled(store)
    if spread is None or spread.mean <= 0:
        return None
    parties = store.visit_records.filter(simulated=False).exclude(group_code__startswith=assignment.GROUP_PREFIX)
    groups = _ANY_NUMBER if assignment.takes_parties(arms) and parties.exists() else assignment.eligible(store).count()
    return forecast(spread, experiment.smallest_uplift, len(arms), groups)


def _measured(store: Store) -> Spread | None:
    recent = observations.records_of(store).with_amounts()
    rows = list(recent.order_by("-pk").values_list("group_code", "profit")[:_MOST_VISITS])
    if sum(profit != 0 for _, profit in rows) < _FEWEST_SALES:
        return None
    groups, profits = zip(*rows, strict=True)
    return spread_of(np.unique(groups, return_inverse=True)[1], np.array(profits))


def _modelled(store: Store) -> Spread | None:
    means, variances = [], []
    for tables, plan in samples.opened(samples.published_runs(store, _PLANS_SAMPLED)):
        keys = np.arange(len(tables.catalog.rows))
        views = np.concatenate(recording.views_of(tables, keys, plan, (), store.conversion))
        chances = views["chance"].clip(max=1)
        means.append(chances @ views["value"])
        variances.append((chances * (1 - chances)) @ views["value"] ** 2)
    if not means:
        return None
    mean = float(np.mean(means))
    return Spread(mean, float(np.mean(variances)), float(np.var(means)) + (_UNSEEN_DIFFERENCE * mean) ** 2)
