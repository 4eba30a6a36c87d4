from unicodedata import normalize

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from configurator.services.account import tokens
from configurator.services.planning import batches
from tests import plans, uploads
from tests.api import faults
from tests.furnished import furnish
from tests.operations import operations
from tests.visits import shopped

LISTS = [each for each in operations() if "ordering" in each.inputs]


def test_a_list_costs_the_same_queries_however_long(api, owner, group, request):
    def cost(operation):
        with CaptureQueriesContext(connection) as queries:
            return operation.send(api.client, ids, {}).json()["count"], len(queries)

    ids = furnish(api.store, owner, "Own")
    api.get("/tokens/")
    before = [cost(operation) for operation in LISTS]
    request.getfixturevalue("editor")
    api.post("/stores/", name="Annex")
    api.post("rules/", kind="hide", category="a")
    tokens.issue(owner, "Another")
    uploads.preview(api.store, uploads.PRODUCTS)
    api.store.learnings.create(catalog=group.catalog)
    batches.start(api.store, owner)
    shopped(plans.trio(api.store))
    api.post("fits/", 202)
    api.post("experiments/", name="Another", arms=[{"name": "One"}, {"name": "Two"}])

    for operation, (rows, queries) in zip(LISTS, before, strict=True):
        more_rows, more_queries = cost(operation)
        assert (more_rows > rows > 0, more_queries) == (True, queries), operation.name


def test_every_order_on_offer_works_both_ways(api, owner):
    ids = furnish(api.store, owner, "Own")
    for operation in LISTS:
        refusal = operation.send(api.client, ids, {"ordering": "colour"}).json()["errors"][0]["message"]
        for name in refusal.removeprefix("Order by ").partition(".")[0].split(", "):
            for key in (name, f"-{name}"):
                rows = operation.send(api.client, ids, {"ordering": key}).json()["results"]
                numbers = [row[name] for row in rows if isinstance(row[name], int | float)]
                assert numbers == sorted(numbers, reverse=key != name), (operation.name, key)


def test_filters_search_and_order_combine_and_blanks_come_last(api, group):
    api.post("products/", code="unpriced", name="Product x", category="a")
    assert api.listed("products/?category=a&ordering=-price", "code") == ["p6", "p4", "p2", "p0", "unpriced"]
    assert api.listed("products/?min_price=12&max_price=15&ordering=category,-code", "code") == ["p4", "p2", "p5", "p3"]
    assert api.listed("products/?search=PRODUCT+x", "code") == ["unpriced"]


def test_pages_lead_on_to_the_end(api, group):
    first = api.get("products/?page_size=5&ordering=category")
    last = api.client.get(first["next"]).json()
    assert (first["count"], last["next"]) == (8, None)
    assert [row["code"] for row in first["results"] + last["results"]] == api.listed(
        "products/?ordering=category", "code"
    )
    assert faults(api.get("products/?page=2", 404)) == [("not_found", None)]


@pytest.mark.parametrize(
    "query",
    [
        "stauts=failed",
        "status=lost",
        "group=",
        "status=failed&status=queued",
        "published=maybe",
        "page=0",
        "page_size=1001",
    ],
)
def test_a_parameter_that_would_be_ignored_is_refused(api, query):
    assert [field for _, field in faults(api.get(f"runs/?{query}", 400))] == [query.partition("=")[0]]


@pytest.mark.parametrize("stored", ["NFC", "NFD"])
@pytest.mark.parametrize("typed", ["NFC", "NFD"])
def test_search_finds_accents_however_they_are_encoded(api, group, stored, typed):
    for code, name in {"p0": "Crème brûlée", "p1": "Чайный", "p2": "한국 차", "p3": "Creme"}.items():
        group.catalog.products.filter(code=code).update(name=normalize(stored, name))
    sought = [normalize(typed, words) for words in ("CRÈME", "чайн", "한국", "créme")]
    assert [api.listed(f"products/?search={words}", "code") for words in sought] == [["p0"], ["p1"], ["p2"], []]


def test_search_ignores_case_in_every_alphabet(api, group):
    for code, name in {"p0": "Éclair", "p1": "ЧАЙ 100%", "p2": "Eclipse"}.items():
        group.catalog.products.filter(code=code).update(name=name)
    found = [api.listed(f"products/?search={words}", "code") for words in ("éCLAIR", "чай", "é%25", "eclip")]
    assert found == [["p0"], ["p1"], [], ["p2"]]
