"""The embedded installation, with real processes. The tests share one launcher, and each has its own store."""

import os
import re
import signal
from concurrent.futures import ThreadPoolExecutor

import pytest
import requests

import solvers
from tests.installation import Installation
from tests.support import wait_until

pytestmark = pytest.mark.faults


@pytest.fixture(scope="module")
def installation(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("embedded")) as installation:
        installation.launch()
        yield installation


def kill_the_worker(installation):
    (worker,) = installation.children("worker plans")
    os.kill(worker, signal.SIGKILL)


def kill_the_first_web_server(installation):
    """Before it can answer."""
    (server,) = wait_until(lambda: installation.children("gunicorn"), "the web server")
    os.kill(server, signal.SIGKILL)


def is_gone(pid):
    try:
        os.kill(pid, 0)
    except ProcessLookupError:
        return True
    return False


def test_the_printed_password_opens_the_demo_store(installation):
    (password,) = re.findall(r"Password: (\S+)", installation.log)
    with requests.Session() as browser:
        token = browser.get(f"{installation.url}/sign-in/").cookies["csrftoken"]
        form = {"username": "manager", "password": password, "csrfmiddlewaretoken": token}
        assert "Home and Outdoors (demo)" in browser.post(f"{installation.url}/sign-in/", form).text
    assert (installation.folder / "data" / "secret-key").stat().st_mode & 0o077 == 0


def test_an_upload_becomes_a_feasible_plan_on_a_real_worker(installation, shop, tables):
    run = shop.ended(shop.submit())
    plan = tables.start_plan(shop.plan(run["id"]))

    assert solvers.violations(tables.problem, plan) == []
    assert solvers.score(tables.problem, plan) == pytest.approx(run["score"])
    assert f"run {run['id']} started" in installation.log


def test_a_second_launcher_on_the_same_data_is_refused(installation):
    assert "already running" in installation.run("up", "--port=0", check=False)


def test_twenty_submissions_at_once_each_end_once(installation, shop):
    with ThreadPoolExecutor(20) as pool:
        runs = list(pool.map(lambda seed: shop.submit(seed=seed, method="avg"), range(20)))

    assert len(set(runs)) == 20
    assert {(run["status"], run["attempts"]) for run in map(shop.ended, runs)} == {("finished", 1)}


def test_a_single_run_does_not_wait_behind_a_batch(shop):
    batch = shop.submit_batch(3, time_limit=900)
    wait_until(lambda: shop.get(f"batches/{batch}/")["status"] == "running", "the batch to start")

    assert shop.ended(shop.submit())["status"] == "finished"

    shop.ask("POST", f"batches/{batch}/cancel/", 202)
    assert shop.ended(batch, "batches")["progress"]["cancelled"] == 3


def test_editing_the_catalog_and_deleting_the_group_do_not_disturb_a_run(shop, tables):
    run = shop.start_a_long_run()
    shop.ask("PATCH", f"products/{shop.get('products/')['results'][0]['id']}/", 200, json={"price": 9999})
    shop.ask("DELETE", f"groups/{shop.place['group']}/", 204)

    ended = shop.finish(run)

    plan = tables.start_plan(shop.plan(run))
    assert ended["score"] == pytest.approx(solvers.score(tables.problem, plan))
    assert ended["out_of_date"]


def test_a_run_survives_its_worker_being_killed(installation, shop):
    run = shop.start_a_long_run()
    kill_the_worker(installation)
    shop.wait_for_attempt(run, 2)

    assert shop.finish(run)["status"] == "finished"
    wait_until(lambda: installation.log.count(f"run {run} finished") == 1, "the log to say so")


def test_a_run_that_keeps_killing_its_worker_is_given_up(installation, shop):
    run = shop.start_a_long_run()
    for attempt in (1, 2, 3):
        shop.wait_for_attempt(run, attempt)
        kill_the_worker(installation)

    ended = shop.ended(run)
    assert (ended["status"], ended["failure"]) == ("failed", "worker_lost")
    assert shop.ended(shop.submit())["status"] == "finished"


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL], ids=["Ctrl-C", "killed"])
def test_nothing_outlives_the_launcher_and_a_restart_takes_up_the_work(installation, shop, ending):
    running, waiting = shop.start_a_long_run(), shop.submit()
    children = installation.children()
    assert len(children) >= 5

    installation.launcher.send_signal(ending)
    assert installation.launcher.wait(30) == (0 if ending == signal.SIGINT else -ending)
    wait_until(lambda: all(map(is_gone, children)), "the children to end", seconds=30)
    assert installation.missing() is None
    if ending == signal.SIGINT:
        assert not (installation.folder / "data" / "storeplanner.sqlite3-wal").exists()

    installation.launch(meanwhile=lambda: kill_the_first_web_server(installation))
    shop.wait_for_attempt(running, 2)
    assert [shop.finish(running)["status"], shop.ended(waiting)["status"]] == ["finished", "finished"]
    assert installation.log.count("Password:") == 1


def test_a_backup_taken_while_it_runs_restores_whole(installation, shop, tmp_path):
    run = shop.ended(shop.submit())["id"]
    backup, elsewhere = str(tmp_path / "backup"), {"STOREPLANNER_DATA": str(tmp_path / "restored")}

    installation.run("backup", backup)
    assert "not empty" in installation.run("restore", backup, check=False)
    installation.run("restore", backup, **elsewhere)

    assert installation.plan_in_database(run, **elsewhere) == shop.plan(run)
