"""Each input of each operation is given each value that tends to break servers, with all else in order."""

from tests.furnished import furnish, undone
from tests.operations import example, operations

ODD = {
    "string": ["", "a\0b", "%_\\'\"<😀\n", "w " * 1100],
    "integer": [0, -1, 2**31, 10**30],
    "number": [0, -1, 5e-324, 1e308, 10**400, "nan", "inf"],
    "boolean": [True, "maybe"],
    "date": ["0001-01-01", "9999-12-31", "2030-02-30"],
    "date-time": ["0001-01-01T00:00:00+23:00", "2999-01-01T00:00:00+23:00", "9999-12-31T23:59:59-23:00"],
}
NEEDS_A_ZIP = "problems_create"


def odd_values(name, field, ids):
    if field.get("type") == "array":
        return [[], *([value] for value in odd_values(name, field["items"], ids))]
    if field.get("type") == "object":
        sound, parts = example(name, field, ids), field.get("properties") or {"price": {}, "a\0b": {"type": "string"}}
        return [sound | {part: value} for part in parts for value in odd_values(part, parts[part], ids)]
    if "enum" in field:
        return ["a\0b", *field["enum"][-2:]]
    return ODD.get(field.get("format")) or ODD.get(field.get("type")) or [*ODD["string"], *ODD["number"], {}]


def test_no_odd_value_breaks_the_server(api, owner):
    ids, broken = furnish(api.store, owner, "Own"), []
    api.client.raise_request_exception = False

    def send(operation, inputs):
        with undone():
            response = operation.send(api.client, ids, inputs)
            response.getvalue()
        return response

    for operation in operations():
        sound = operation.sound_inputs(ids)
        if operation.name != NEEDS_A_ZIP:
            response = send(operation, sound)
            assert response.status_code < 300 or response.status_code == 409, (operation.name, response.content)
        for name, field in operation.inputs.items():
            if name in ("page", "page_size", "ordering") and operation.name not in ("runs_list", "runs_regrets"):
                continue  # alike everywhere
            for value in [*odd_values(name, field, ids), *([None] if field.get("nullable") else [])]:
                response = send(operation, sound | {name: "" if value is None and operation.is_upload else value})
                if response.status_code >= 500:
                    broken.append((operation.name, name, str(value)[:60], response.exc_info[1]))
    assert not broken, "\n".join(map(str, broken))
