import pytest

from tests.plans import trio
from tests.visits import started


@pytest.fixture
def campers(store):
    return trio(store)


@pytest.fixture
def live(campers):
    """Ann is to see the lamp and the tent, Bo the mug and the tent, and Cy the lamp and the map."""
    return started(campers)
