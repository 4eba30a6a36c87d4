"""An analyst who calls the API in this process."""

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from configurator.services.account import tokens


class Api:
    """Paths are under the store, or under /api/v1/ if they start with a slash. Each call asserts its status."""

    def __init__(self, user, store, **token_options):
        self.token, self.secret = tokens.issue(user, "Tests", **token_options)
        self.client = Client(headers={"Authorization": f"Bearer {self.secret}"})
        self.store = store

    def url(self, path):
        return f"/api/v1{path}" if path.startswith("/") else f"/api/v1/stores/{self.store.pk}/{path}"

    def ask(self, method, path, expect, body=None, **headers):
        options = {} if method == "get" else {"data": {} if body is None else body, "content_type": "application/json"}
        return _expecting(expect, getattr(self.client, method)(self.url(path), headers=headers, **options))

    def get(self, path, expect=200):
        return self.ask("get", path, expect).json()

    def listed(self, path, field="id"):
        return [row[field] for row in self.get(path)["results"]]

    def post(self, path, expect=201, /, **body):
        return self.ask("post", path, expect, body).json()

    def patch(self, path, expect=200, /, **body):
        return self.ask("patch", path, expect, body).json()

    def delete(self, path, expect=204):
        return self.ask("delete", path, expect)

    def upload(self, path, expect, filename, content, /, **fields):
        form = {"file": SimpleUploadedFile(filename, content), **fields}
        return _expecting(expect, self.client.post(self.url(path), form)).json()

    def download(self, path):
        return self.ask("get", path, 200).getvalue()


def faults(answer):
    """The (code, field) of each error."""
    return [(error["code"], error["field"]) for error in answer["errors"]]


def _expecting(status, response):
    assert response.status_code == status, response.getvalue()
    return response
