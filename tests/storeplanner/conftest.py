import numpy as np
import pytest
from scipy.sparse import csr_array

from configurator.tables.catalog import CatalogTable
from configurator.tables.problems.files import problem_zip
from configurator.tables.problems.tables import ProblemTables
from configurator.tables.rows import FriendshipRow, ProductRow, ShopperRow, SlotRow
from solvers import Settings


@pytest.fixture(scope="session")
def tables():
    """Its change cap keeps the bound above every plan, so a run with a time limit never ends early."""
    random = np.random.default_rng(0)
    return ProblemTables(
        catalog=CatalogTable(tuple(ProductRow(f"p{n}", price=10.0 + n % 7, cost=4.0) for n in range(60))),
        slots=tuple(SlotRow(f"a{n}", 1.0 + n % 3) for n in range(10)),
        shoppers=tuple(ShopperRow(f"s{n}") for n in range(12)),
        preferences=csr_array((random.random((12, 60)) ** 3).round(3)),
        friendships=tuple(FriendshipRow(f"s{n}", f"s{(n + step) % 12}", 0.3) for n in range(12) for step in (1, -1, 5)),
        settings=Settings(max_subgroup_changes=3),
    )


@pytest.fixture(scope="session")
def upload(tables):
    return problem_zip(tables)


@pytest.fixture(scope="module")
def analyst(installation):
    return installation.analyst()


@pytest.fixture
def shop(analyst, upload):
    return analyst.open_shop(upload)
