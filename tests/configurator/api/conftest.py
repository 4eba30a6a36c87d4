import pytest

from tests.api import Api


@pytest.fixture
def api(owner, store):
    """The owner, in their store."""
    return Api(owner, store)
