"""Every operation of the API, read from its schema, with a sound request for a furnished store."""

import io
import json
from dataclasses import dataclass
from functools import cache

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import MULTIPART_CONTENT
from PIL import Image

from configurator.api import schema
from tests.furnished import CODES, KINDS

_NEEDED_BY_SOME = {  # beyond what the schema requires
    "rules_create": {"kind": "hide", "category": "a"},
    "catalogs_rename_grouping": {"name": "a"},
    "products_change_many": {"cost": 1},
    "runs_steer": {"slot": "a0"},
    "team_create": {"new_account": True},
    "team_partial_update": {"role": "owner"},
    "layouts_remove_aisle": {"aisle": "1"},
    "tables_upsert": {"table": "products", "rows": [{"product": "p0", "price": 3}]},
    "experiments_create": {"arms": [{"name": "As now"}, {"name": "Alone", "method": "personal"}]},
    "visits_create": {"shoppers": ["s0"]},
    "visits_invites": {"shopper": "s0"},
    "visits_events": {"kind": "reached", "shopper": "s0", "slot": "a0"},
}


@dataclass(frozen=True)
class Operation:
    name: str
    method: str
    path: str
    inputs: dict  # the schema of each field of its body, or else of its query
    required: list
    is_upload: bool

    def sound_inputs(self, ids):
        values = {name: example(name, self.inputs[name], ids) for name in self.required}
        return values | _NEEDED_BY_SOME.get(self.name, {})

    def send(self, client, ids, inputs):
        url = self.path.format(**{f"{kind}_id": pk for kind, pk in ids.items()})
        if self.method == "get":
            return client.get(url, inputs)
        if self.is_upload:
            upload = SimpleUploadedFile("stock.csv", b"product,price\nnew,3\n")
            if self.name == "products_upload_picture":
                Image.new("RGB", (4, 4)).save(picture := io.BytesIO(), "PNG")
                upload = SimpleUploadedFile("picture.png", picture.getvalue())
            return client.post(url, inputs | {"file": upload}, MULTIPART_CONTENT)
        return client.generic(self.method.upper(), url, json.dumps(inputs), "application/json")


@cache
def operations():
    document = json.loads(schema.document())

    def whole(part):
        """With its references followed."""
        if isinstance(part, dict) and "allOf" in part:
            return whole(part["allOf"][0])
        if isinstance(part, dict) and "$ref" in part:
            return whole(document["components"]["schemas"][part["$ref"].rpartition("/")[2]])
        return {name: whole(inner) for name, inner in part.items()} if isinstance(part, dict) else part

    def read(path, method, described):
        query = [each for each in described.get("parameters", []) if each["in"] == "query"]
        inputs, required = {p["name"]: p["schema"] for p in query}, [p["name"] for p in query if p.get("required")]
        content = whole(described.get("requestBody", {}).get("content", {}))
        for body in content.values():
            inputs, required = body["schema"]["properties"], body["schema"].get("required", [])
        return Operation(described["operationId"], method, path, inputs, required, "multipart/form-data" in content)

    return [read(path, *each) for path, methods in document["paths"].items() for each in methods.items()]


def example(name, field, ids):
    if field.get("type") == "array":
        return [example(name, field["items"], ids)]
    if field.get("type") == "object":
        return {each: example(each, field["properties"][each], ids) for each in field.get("required", [])}
    if "enum" in field:
        return field["enum"][0]
    if holds_ids(name, field):
        return ids[KINDS[name]]
    return CODES.get(name, "new") if field.get("type") == "string" else 1


def holds_ids(name, field):
    return holds_ids(name, field["items"]) if "items" in field else name in KINDS and field.get("type") == "integer"
