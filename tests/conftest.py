"""A store with a member in each role, an outsider with a store of their own, and a worker that tests step by hand."""

import os
import shutil
from collections import deque
from importlib import import_module

import pytest
from django.contrib.auth.models import User
from django.test import Client

from configurator.models import Membership, Role
from configurator.models.jobs import Queue
from configurator.services.setup import stores
from configurator.services.workers import broker, health
from tests import shops
from tests.support import PASSWORD, require


@pytest.fixture
def owner(db):
    return User.objects.create_user("owner", password=PASSWORD)


@pytest.fixture
def store(owner):
    health.record_heartbeat(Queue.values)
    return stores.create(owner, "Corner shop")


@pytest.fixture
def editor(store):
    return _member(store, Role.EDITOR)


@pytest.fixture
def viewer(store):
    return _member(store, Role.VIEWER)


@pytest.fixture
def outsider(db):
    return User.objects.create_user("outsider", password=PASSWORD)


@pytest.fixture
def other_store(outsider):
    return stores.create(outsider, "Rival shop")


@pytest.fixture
def group(store):
    """Four shoppers, with `group.catalog` (eight products) and `group.layout` (three slots)."""
    return shops.stock(store)


@pytest.fixture
def signed_in(owner):
    client = Client()
    client.force_login(owner)
    return client


class Worker:
    """Holds the messages that services send, until `drain` runs their tasks in this process."""

    def __init__(self):
        self.messages = deque()

    def send(self, task, object_id, queue):
        self.messages.append((task, object_id, queue))
        return True

    def drain(self):
        import_module("configurator.tasks")
        tasks = import_module("storeplanner.celery").app.tasks
        while self.messages:
            task, object_id, _ = self.messages.popleft()
            tasks[task](object_id)


@pytest.fixture
def worker(transactional_db, monkeypatch):
    worker = Worker()
    monkeypatch.setattr(broker, "send", worker.send)
    return worker


@pytest.fixture(scope="session")
def chromium():
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    require(path, "Chromium is not on PATH, and CHROMIUM does not name it")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=30_000)  # a busy machine takes seconds to load a page with charts
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def tab(chromium):
    """A browser tab that fails the test on any console error, or any request to another host."""
    context = chromium.new_context(viewport={"width": 1366, "height": 900})
    tab, faults = context.new_page(), []
    local = ("http://localhost:", "http://127.0.0.1:", "data:", "blob:")
    tab.on("console", lambda message: message.type == "error" and faults.append(message.text))
    tab.on("pageerror", lambda error: faults.append(str(error)))
    tab.on("request", lambda request: request.url.startswith(local) or faults.append(f"asked for {request.url}"))
    tab.on("dialog", lambda dialog: dialog.accept())
    yield tab
    context.close()
    assert faults == []


@pytest.fixture
def page(tab, live_server, signed_in):
    """A tab signed in as the owner. Go to `live_server.url + path`."""
    cookie = {"name": "sessionid", "value": signed_in.cookies["sessionid"].value, "url": live_server.url}
    tab.context.add_cookies([cookie])
    yield tab
    tab.goto("about:blank")  # so that nothing polls the server while the database is emptied


def _member(store, role):
    user = User.objects.create_user(role.value, password=PASSWORD)
    Membership.objects.create(store=store, user=user, role=role)
    return user
