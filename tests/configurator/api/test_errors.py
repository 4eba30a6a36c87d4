import pytest

from tests.api import faults


@pytest.mark.parametrize(
    "body",
    [b"{", b"[]", b'{"price": NaN}', b'{"price": 1e999}', b'{"code": "\\ud800"}', b"\xff\xff", b"[" * 100_000],
    ids=["cut short", "a list", "NaN", "infinite", "half a character", "not text", "deep"],
)
def test_a_body_that_cannot_be_stored_is_refused(api, body):
    assert faults(api.ask("post", "products/", 400, body).json()) == [("parse_error", None)]


def test_every_field_at_fault_is_named(api):
    answer = api.post("products/", 400, name="a\0b", capacity=-1)
    assert faults(answer) == [("required", "code"), ("null_characters_not_allowed", "name"), ("min_value", "capacity")]


def test_a_misspelt_field_gets_a_hint(api):
    assert "Did you mean “price”?" in api.post("products/", 400, code="a", prise=1)["errors"][0]["message"]


def test_a_wrong_address_method_or_type_has_the_same_shape(api):
    assert "End the address with a slash" in api.get("runs", 404)["errors"][0]["message"]
    assert faults(api.get("/nothing/", 404)) == faults(api.get(f"runs/{10**30}/", 404)) == [("not_found", None)]
    assert faults(api.ask("put", "runs/", 405).json()) == [("method_not_allowed", None)]
    assert faults(api.upload("runs/", 415, "run.csv", b"group")) == [("unsupported_media_type", None)]


def test_a_body_in_chunks_is_not_taken_for_an_empty_one(api, group):
    refused = api.client.generic("POST", api.url("batches/"), headers={"Transfer-Encoding": "chunked"})
    assert (refused.status_code, faults(refused.json())) == (411, [("length_required", None)])
