from collections import Counter
from datetime import timedelta

import pytest
from django.utils import timezone

from configurator.models import Store, Visit
from configurator.services import housekeeping, visits
from configurator.services.errors import Refused
from configurator.services.measuring import results
from configurator.services.planning import publishing
from configurator.services.visits import simulation
from tests import shops
from tests.plans import stored


@pytest.fixture
def publication(worker, store):
    return publishing.publish(stored(shops.stock(store, shoppers=8, products=12, slots=4), None), None)


def test_a_simulation_plays_every_kind_of_event_and_ends_by_itself(publication, worker):
    Store.objects.update(conversion=1)
    visit = visits.simulate(publication, None)
    assert visit.inside == 6

    for _ in range(12):  # nobody watches, so the sweep moves it on
        long_ago = timezone.now() - timedelta(hours=1)
        Visit.objects.update(created_at=long_ago, nudged_at=long_ago)
        housekeeping.sweep()
        worker.drain()

    now = visits.open_visit(visit)
    kinds = Counter(visit.events.filter(outcome="applied").values_list("kind", flat=True))
    assert (kinds["joined"], kinds["left"], kinds["sold_out"]) == (4, 10, 1)
    assert not now.visit.is_live
    assert sum(each.seen == 4 for each in now.whereabouts) >= 8
    assert now.takings.so_far > 0
    simulated = results.of(visit.store, simulated=True).total
    assert simulated.opened >= simulated.bought == kinds["bought"] > 0


def test_however_many_watch_it_is_asked_to_go_on_once(publication, worker):
    visits.simulate(publication, None)
    Visit.objects.update(nudged_at=timezone.now() - timedelta(seconds=2))
    worker.messages.clear()

    for as_a_watcher_read_it in [Visit.objects.get() for _ in range(3)]:
        visits.nudge(as_a_watcher_read_it)

    assert len(worker.messages) == 1


def test_simulations_are_limited_and_real_visits_are_not(publication):
    for _ in range(simulation.MOST_AT_ONCE):
        visits.simulate(publication, None)
    with pytest.raises(Refused, match="simulations are running"):
        visits.simulate(publication, None)
    assert visits.start(publication, None).is_live
