import pytest

from configurator.services.errors import Refused
from configurator.services.planning import publishing, runs
from configurator.services.setup import stores
from tests.shops import planned


def test_publishing_replaces_the_current_plan_and_says_who_did_it(store, group, editor):
    planned(group, publish=True)
    newer = planned(group)
    publishing.publish(newer, editor)

    current = publishing.current(store).get()
    assert (current.run, current.published_by) == (newer, editor)
    assert (store.activity.first().username, store.activity.first().text[:14]) == ("editor", "Published plan")


def test_rolling_back_walks_back_through_the_history(store, group):
    first, second, _ = (planned(group, method="personal", publish=True) for _ in range(3))
    restored = [publishing.roll_back(publishing.current(store).get(), None) for _ in range(3)]
    assert [each and each.run for each in restored] == [second, first, None]


def test_a_second_click_on_roll_back_goes_no_further(store, group):
    planned(group, method="personal", publish=True)
    latest = publishing.publish(planned(group, method="personal"), None)
    publishing.roll_back(latest, None)
    with pytest.raises(Refused, match="no longer"):
        publishing.roll_back(latest, None)


def test_an_unfinished_run_cannot_be_published(group):
    with pytest.raises(Refused, match="queued"):
        publishing.publish(runs.start(group, group.layout, None, runs.RunOptions()), None)


def test_a_published_plan_is_deleted_only_with_its_store(store, group):
    run = planned(group, publish=True)
    with pytest.raises(Refused, match="published"):
        runs.delete(run, None)

    stores.delete(store)
    assert not type(run).objects.exists()
