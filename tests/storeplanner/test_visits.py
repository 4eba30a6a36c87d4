"""Live visits on the embedded installation, with real processes."""

import os
import signal
import sqlite3
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from tests.installation import ROOT, Installation
from tests.support import wait_until

pytestmark = pytest.mark.faults

LOADED_KERNELS = """
import gc
from numba.core.dispatcher import Dispatcher
from configurator.models import Publication
from configurator.services import visits

visit = visits.start(Publication.objects.first(), None, inside=["s0", "s1"])
product = visits.open_visit(visit).shelf("s0").stops[0].products[0].code
events = [("joined", "s2"), ("joined", "guest"), ("left", "s1"), ("sold_out", "", "", product)]
visits.report(visit, *(visits.Event(str(number), *event) for number, event in enumerate(events)))
visits.suggestions(visits.open_visit(visit))
visits.end(visit, None)
gc.unfreeze()  # frozen objects are not listed
print([each.__name__ for each in gc.get_objects() if type(each) in Dispatcher.__subclasses__() and each.signatures])
"""


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("visits")) as installation:
        installation.run("migrate")
        installation.run("create_account", "manager")  # so that it skips the demo
        installation.launch()
        yield installation


@pytest.fixture(scope="module")
def shop(installation, upload):
    shop = installation.analyst().open_shop(upload)
    shop.ask("POST", "publications/", 201, json={"run": shop.ended(shop.submit())["id"]})
    return shop


@pytest.fixture
def path(shop):
    return f"visits/{shop.ask('POST', 'visits/', 201, json=shop.place).json()['id']}/"


def report(shop, path, **event):
    return shop.ask("POST", f"{path}events/", 200, json={"id": repr(sorted(event.values())), **event}).json()


def wait_for_the_replan(shop, path):
    wait_until(lambda: not shop.get(path)["replanning"], "the re-plan")


def test_the_example_client_walks_a_guest_through_the_store(installation, shop, tables):
    store, token = shop.path.split("/")[1], installation.run("create_token", "manager")
    command = [sys.executable, ROOT / "examples/vr_client.py", installation.url, store, str(shop.place["group"])]

    printed = subprocess.check_output(
        [*command, "--seconds-per-slot=0"], env=os.environ | {"STOREPLANNER_TOKEN": token}, text=True
    ).splitlines()

    visit = shop.get("visits/")["results"][0]
    stops = shop.get(f"visits/{visit['id']}/shelf/?shopper=guest")["stops"]
    assert printed[1:] == [f"{stop['slot']['code']}: {stop['products'][0]['name']}" for stop in stops]
    assert (len(stops), visit["live"]) == (len(tables.slots), False)


def test_events_from_many_clients_through_several_web_workers_count_once(shop, path):
    events = [{"kind": "reached", "shopper": f"s{n}", "slot": "a2"} for n in range(6)]
    events += [{"kind": "joined", "shopper": f"guest {n}"} for n in range(3)]

    with ThreadPoolExecutor(8) as pool:
        receipts = list(pool.map(lambda event: report(shop, path, **event), sorted(events * 2, key=repr)))

    assert sum(not receipt["repeated"] for receipt in receipts) == len(events)
    shoppers = shop.get(f"{path}state/")["shoppers"]
    assert (len(shoppers), sum(each["slot"] == "a2" for each in shoppers)) == (15, 6)


def test_a_replan_waits_behind_neither_a_batch_nor_a_run(shop, path):
    batch, run = shop.submit_batch(3, time_limit=900), shop.start_a_long_run()
    wait_until(lambda: shop.get(f"batches/{batch}/")["status"] == "running", "the batch to start")

    report(shop, path, kind="joined", shopper="guest")
    wait_for_the_replan(shop, path)

    assert shop.get(f"batches/{batch}/")["progress"]["finished"] == 0
    shop.ask("POST", f"batches/{batch}/cancel/", 202)
    shop.finish(run)


def test_a_visit_needs_no_worker_and_survives_a_restart(installation, shop, path, tables):
    (worker,) = installation.children("worker live")
    with closing(sqlite3.connect(installation.folder / "data" / "storeplanner.sqlite3", timeout=60)) as database:
        database.execute("BEGIN IMMEDIATE")  # so that the worker is not frozen while it holds the database
        os.kill(worker, signal.SIGSTOP)
        wait_until(lambda: b"T" in subprocess.check_output(["ps", "-o", "stat=", str(worker)]), "the worker to freeze")
    report(shop, path, kind="reached", shopper="s0", slot="a3")
    report(shop, path, kind="joined", shopper="guest")
    before = shop.get(f"{path}shelf/?shopper=s0")
    assert len(shop.get(f"{path}shelf/?shopper=guest")["stops"]) == len(tables.slots)
    assert shop.get(path)["replanning"]

    os.kill(worker, signal.SIGKILL)
    installation.launcher.send_signal(signal.SIGINT)
    installation.launcher.wait(30)
    installation.launch()

    assert report(shop, path, kind="joined", shopper="guest")["repeated"]
    wait_for_the_replan(shop, path)
    assert shop.get(f"{path}shelf/?shopper=s0")["stops"][:4] == before["stops"][:4]
    assert report(shop, path, kind="reached", shopper="guest", slot="a0")["outcome"] == "applied"
    assert "could not be re-planned" not in installation.log


def test_what_a_web_process_does_loads_no_compiled_kernel(installation, shop):
    listing = "\n".join(LOADED_KERNELS.splitlines()[-2:])
    code = f"{LOADED_KERNELS}import solvers\nsolvers.warm_up()\n{listing}"
    in_a_web_process, in_a_worker = installation.run("shell", "--no-imports", "-c", code).splitlines()
    assert in_a_web_process == "[]" != in_a_worker
