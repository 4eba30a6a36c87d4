import pytest

from tests.plans import trio
from tests.visits import started


@pytest.fixture
def campers(store):
    store.party_links = True
    store.save()
    return trio(store)


@pytest.fixture
def live(campers):
    """Ann is to see the lamp and the tent, her friend Bo the mug and the tent, and Cy the lamp and the map."""
    return started(campers)
