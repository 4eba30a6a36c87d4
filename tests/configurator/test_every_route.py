"""Nobody reads or changes what is not theirs, by any route.

The routes come from the URL map, so a new one is walked unasked. One that is outside a store, or takes a parameter
that is not known here, fails until it is listed below or in tests/furnished.py.
"""

import re
from dataclasses import dataclass

import pytest
from django.contrib.messages import get_messages
from django.core.files.uploadedfile import SimpleUploadedFile
from django.http import QueryDict
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from configurator.services.account import tokens
from tests.furnished import CODES, KINDS, furnish, undone
from tests.operations import example, holds_ids, operations

OPEN_TO_ALL = {"healthz", "readyz", "sign-in", "sign-out", "api:root", "api:schema", "api:docs", "api:unknown"}
OPEN_TO_ALL |= {"enter", "enter-door", "enter-join", "enter-sync", "enter-event", "picture"}  # see views/store3d/
ABOUT_ONESELF = {
    "stores", "all-stores", "problem-upload", "account", "password-change", "token-revoke",
    "api:store-list", "api:token-list", "api:token-detail",
}  # fmt: skip
FOR_OWNERS = {
    ("members", "POST"), ("member-role", "POST"), ("member-remove", "POST"), ("store-delete", "POST"),
    ("api:membership-list", "POST"), ("api:membership-detail", "PATCH"), ("api:membership-detail", "DELETE"),
    ("api:store-detail", "DELETE"),
}  # fmt: skip
PAGES_THAT_TAKE_CODES = {"run-shopper", "run-why", "visit"}
PAGES_THAT_TAKE_CODES |= {"run-walk", "run-walk-displays", "run-scene", "visit-inside", "visit-inside-now"}

# What the pages' forms need, beside ids, for a request to get as far as storing something.
FORM = {
    "name": "New", "code": "new", "effort": "quick", "seed": 0, "method": "auto", "methods": "auto", "friends": "store",
    "action": "hide product", "preference": 0.5, "table": "products", "bought": "show", "social_weight": 50,
    "teleport_discount": 0, "max_views": 1, "fairness": 0,
}  # fmt: skip
NOT_IDS = {
    "aisle", "aisles", "bays", "by", "capacity", "category", "conversion", "cost", "crowd_factors", "currency",
    "date_order", "decimal", "encoding", "field", "find", "header", "hide", "image", "letters", "level", "levels",
    "limit", "max_subgroup_changes", "max_subgroup_size", "member", "nightly", "page", "page_size", "pin", "position",
    "preset", "price", "q", "ratio", "role", "setting", "settings", "show", "size", "sort", "step", "stock", "strength",
    "stretch", "time_limit", "username", "value", "view", "weight", "x", "y", "floor",
    "brand", "count", "day", "delete", "everything", "family", "first_day", "last_day", "max_per_family", "new_name",
    "one_category_per_section", "sale_from", "sale_price", "sale_to", "section", "url", "keep_days",
    "party", "party_links", "max_guests", "quantity",
    "held", "shoppers",
    "arms", "days", "purchase_window", "share", "smallest_uplift", "visits",
    "whole_group", *FORM,
}  # fmt: skip

UNUSED_ID = 987_654_321
SECRET = "Rival"


@dataclass(frozen=True)
class Route:
    name: str
    kinds: tuple  # of the ids in its address
    methods: tuple

    @property
    def is_api(self):
        return self.name.startswith("api:")

    def url(self, ids):
        return reverse(self.name, kwargs={f"{kind}_id": ids[kind] for kind in self.kinds})


def routes(resolver=None, namespace="", arguments=()):
    for entry in (resolver or get_resolver()).url_patterns:
        named = (*arguments, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            yield from routes(entry, f"{entry.namespace}:" if entry.namespace else namespace, named)
        else:
            methods = tuple(map(str.upper, getattr(entry.callback, "actions", ("get", "post"))))
            yield Route(namespace + entry.name, tuple(name.removesuffix("_id") for name in named), methods)


def requests(where=lambda route: "store" in route.kinds):
    return [(route, method) for route in routes() if where(route) for method in route.methods if method != "HEAD"]


def client_of(user, **token_options):
    """For both the pages and the API."""
    secret = tokens.issue(user, "Walk", **token_options)[1]
    tokens.verify(secret)  # noting its first use is a write
    client = Client(headers={"Authorization": f"Bearer {secret}"})
    client.force_login(user)
    return client


def attempt(client, route, method, ids):
    """The status, what was written, and the body."""
    with undone() as writes:
        response = client.generic(method, route.url(ids))
        return response.status_code, writes, response.getvalue().decode(errors="replace")


@pytest.fixture
def ours(store, owner):
    return furnish(store, owner, "Own")


@pytest.fixture
def theirs(other_store, outsider):
    return furnish(other_store, outsider, SECRET)


def test_every_route_is_accounted_for():
    assert {route.name for route in routes() if "store" not in route.kinds} == OPEN_TO_ALL | ABOUT_ONESELF
    described = {(re.sub(r"{\w+}", "1", each.path), each.method.upper()) for each in operations()}
    served = requests(lambda route: route.is_api and route.name not in OPEN_TO_ALL)
    assert {(route.url(dict.fromkeys(route.kinds, 1)), method) for route, method in served} == described


def test_a_stranger_is_asked_to_sign_in(theirs):
    for route, method in requests(lambda route: route.name not in OPEN_TO_ALL):
        with undone() as writes:
            response = Client().generic(method, route.url(theirs))
        is_turned_away = response.status_code == 401 if route.is_api else response.url.startswith(reverse("sign-in"))
        assert (is_turned_away, writes) == (True, []), (route, method)


def test_to_a_member_of_another_store_nothing_of_this_one_exists(owner, ours, theirs):
    """Each id of each address is swapped in turn, and then all together."""
    client = client_of(owner)
    for route, method in requests(lambda route: route.kinds):
        for swapped in {route.kinds, *((kind,) for kind in route.kinds)}:
            status, writes, body = attempt(client, route, method, ours | {kind: theirs[kind] for kind in swapped})
            assert status == 404 or (status == 405 and not route.is_api), (route, method, swapped, status)
            assert (writes, SECRET in body) == ([], False), (route, method, swapped)


def test_a_viewer_changes_nothing_and_sees_only_this_store(viewer, ours, theirs):
    client = client_of(viewer)
    for route, method in requests():
        status, writes, body = attempt(client, route, method, ours)
        assert status in (403, 405) or (method == "GET" and status < 500), (route, method, status)
        assert (writes, SECRET in body) == ([], False), (route, method)


def test_lists_outside_a_store_hold_only_ones_own(owner, ours, theirs):
    client = client_of(owner)
    for route in routes():
        if route.name in ABOUT_ONESELF:
            assert SECRET not in attempt(client, route, "GET", ours)[2], route


def test_a_read_only_token_changes_nothing(owner, ours):
    client = client_of(owner, read_only=True)
    for route, method in requests(lambda route: route.is_api and route.name not in OPEN_TO_ALL):
        if method != "GET":
            assert attempt(client, route, method, ours)[:2] == (403, []), (route, method)


def test_a_token_for_one_store_opens_no_other_and_nothing_outside(owner, other_store, ours, theirs):
    other_store.memberships.create(user=owner, role="owner")
    client = client_of(owner, store_id=ours["store"])
    for route, method in requests(lambda route: route.is_api and route.name not in OPEN_TO_ALL):
        status, writes, body = attempt(client, route, method, ours | theirs | {"token": ours["token"]})
        outside = 200 if (route.name, method) == ("api:store-list", "GET") else 403
        assert (status, writes) == (404 if "store" in route.kinds else outside, []), (route, method)
        assert other_store.name not in body
    assert client.get(reverse("api:store-detail", args=[ours["store"]])).status_code == 200


def test_a_token_for_visits_runs_them_and_reads_shelves_and_no_more(owner, ours):
    client = client_of(owner, visits_only=True)
    served = requests(lambda route: route.is_api and route.name not in OPEN_TO_ALL)
    allowed = {(route.name, method) for route, method in served if attempt(client, route, method, ours)[0] != 403}
    of_visits = {(route.name, method) for route, method in served if route.name.startswith("api:visit-")}
    assert allowed >= {("api:shelf", "GET"), ("api:visit-list", "POST"), ("api:visit-events", "POST")}
    assert allowed - of_visits == {("api:shelf", "GET")}
    assert not allowed & {("api:visit-detail", "DELETE"), ("api:visit-simulate", "POST")}


def test_every_post_of_the_api_is_safe_to_send_again(owner, ours):
    client = client_of(owner)
    client.defaults["HTTP_IDEMPOTENCY_KEY"] = "once"
    replayed = set()
    for operation in (each for each in operations() if each.method == "post"):
        with undone() as writes:
            first = operation.send(client, ours, operation.sound_inputs(ours))
            writes.clear()
            again = operation.send(client, ours, operation.sound_inputs(ours))
        if first.status_code < 300:
            assert (again.status_code, again.get("Idempotent-Replayed")) == (first.status_code, "true"), operation.name
            assert all("receipt" in write for write in writes), operation.name
            assert again.content == first.content or operation.name in (
                "tokens_create",
                "team_create",
                "visits_invites",
            )
            replayed.add(operation.name)
    assert replayed >= {"tables_upsert", "publications_roll_back", "visits_take_teleports", "tokens_create"}


def test_an_editor_is_barred_from_just_what_is_for_owners(editor, ours):
    client = client_of(editor)
    changes = [(route, method) for route, method in requests() if method != "GET"]
    barred = {(route.name, method) for route, method in changes if attempt(client, route, method, ours)[0] == 403}
    assert barred == FOR_OWNERS


def test_in_the_api_another_stores_id_is_like_one_that_does_not_exist(owner, ours, theirs):
    client = client_of(owner)

    def outcome(operation, name, pk):
        value = example(name, operation.inputs[name], {KINDS[name]: pk})
        with undone():
            response = operation.send(client, ours, operation.sound_inputs(ours) | {name: value})
            return response.status_code, re.sub(rf"(id |=){pk}\b", "", response.getvalue().decode(errors="replace"))

    for operation in operations():
        for name, field in operation.inputs.items():
            if holds_ids(name, field):
                foreign = outcome(operation, name, theirs[KINDS[name]])
                assert foreign == outcome(operation, name, UNUSED_ID), (operation.name, name)
            elif "'integer'" in str(field):
                assert name in NOT_IDS, f"Is “{name}” of {operation.name} an id? List it."


def test_on_the_pages_another_stores_id_is_like_one_that_does_not_exist(owner, ours, theirs, monkeypatch):
    """A page is sent every parameter there is. Each id that it is seen to read is then swapped."""
    client, read = client_of(owner), set()
    for reader in ("__getitem__", "getlist"):
        monkeypatch.setattr(QueryDict, reader, _noting(getattr(QueryDict, reader), read))

    def outcome(route, method, values):
        """The status, what was written, and whether the other store showed."""
        form = values | {"file": SimpleUploadedFile("stock.csv", b"product,price\nnew,3\n")}
        with undone() as writes:
            url = route.url(ours)
            response = client.get(url, values) if method == "GET" else client.post(url, form, query_params=values)
            told = f"{response.getvalue()} {list(get_messages(response.wsgi_request))}"
        client.cookies.pop("messages", None)
        return response.status_code, writes, SECRET in told

    swapped = set()
    for route, method in requests(lambda route: "store" in route.kinds and not route.is_api):
        codes = CODES if route.name in PAGES_THAT_TAKE_CODES else {}
        untried = {name: ours[kind] for name, kind in KINDS.items() if name not in codes}
        while True:  # one parameter may keep the page from reading another
            read.clear()
            outcome(route, method, values := FORM | codes | untried)
            unknown = {
                name
                for name in read - KINDS.keys() - NOT_IDS
                if not re.match(r"column_|initial-|.*-typed$|arm\d-(?!layout)", name)
            }
            assert not unknown, f"Does {route.name} take an id in {unknown}? List it."
            if not (names := read & untried.keys()):
                break
            for name in names:
                foreign = outcome(route, method, values | {name: theirs[KINDS[name]]})
                expected = (*outcome(route, method, values | {name: UNUSED_ID})[:2], False)
                assert foreign == expected, (route, method, name)
                swapped.add((route.name, method, name))
                del untried[name]
    assert swapped >= {("run-new", "GET", "group"), ("rules", "POST", "slot"), ("batch-new", "POST", "groups")}


def _noting(reader, names):
    def read(query, name, *rest):
        names.add(name)
        return reader(query, name, *rest)

    return read
