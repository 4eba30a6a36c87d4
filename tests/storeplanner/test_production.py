"""PostgreSQL and Redis, with a web server and two workers that each have a data folder of their own."""

import shutil

import pytest
import requests

from tests.installation import STOREPLANNER, Installation
from tests.servers import PostgreSQL, Redis, postgresql_program
from tests.support import require, wait_until

pytestmark = pytest.mark.faults

SECRET = "a secret for tests only: 0123456789 abcdefghijklmnopqrstuvwxyz"


@pytest.fixture(scope="module")
def postgresql():
    require(postgresql_program("initdb") and shutil.which("pg_dump"), "PostgreSQL is not installed")
    with PostgreSQL() as server:
        yield server


@pytest.fixture(scope="module")
def redis():
    require(shutil.which("redis-server"), "Redis is not installed")
    with Redis() as server:
        yield server


@pytest.fixture(scope="module")
def installation(tmp_path_factory, postgresql, redis):
    folder = tmp_path_factory.mktemp("production")
    shared = {"DATABASE_URL": postgresql.url(), "REDIS_URL": redis.url, "STOREPLANNER_SECRET_KEY": SECRET}
    with Installation(folder, **shared) as installation:
        installation.run("migrate")
        installation.run("create_account", "manager")
        installation.serve()
        assert installation.missing() == ["worker:live", "worker:plans", "worker:batches"]
        for name in ("first", "second"):
            installation.spawn([*STOREPLANNER, "worker"], STOREPLANNER_DATA=str(folder / name))
        wait_until(lambda: installation.missing() == [], "the workers")
        yield installation


def test_the_deployment_checks_are_clean(installation):
    report = installation.run("check", "--deploy", "--fail-level=WARNING", STOREPLANNER_URL="https://planner.example")
    assert "no issues" in report


def test_shoppers_on_two_hosts_see_each_other(installation, shop, tmp_path):
    visit = shop.ask("POST", "visits/", 201, json={"shoppers": ["s0", "s1"]}).json()["id"]

    def poses_seen(host, shopper, pose):
        link = shop.ask("POST", f"visits/{visit}/invites/", 201, json={"shopper": shopper}).json()["url"]
        bearing = {"Authorization": f"Bearer {link.partition('#')[2]}"}
        seen = requests.post(f"{host.url}/enter/sync/", json={"pose": pose}, headers=bearing, timeout=60).json()
        return [avatar["pose"] for avatar in seen["avatars"]]

    shared = {name: installation.environment[name] for name in ("DATABASE_URL", "REDIS_URL", "STOREPLANNER_SECRET_KEY")}
    with Installation(tmp_path, WEB_CONCURRENCY="1", **shared) as other:
        other.serve()
        poses_seen(installation, "s0", [1, 1, 1, 1])

        assert poses_seen(other, "s1", [2, 2, 2, 2]) == [[1, 1, 1, 1]]
        assert poses_seen(installation, "s0", [1, 1, 1, 1]) == [[2, 2, 2, 2]]


def test_a_message_delivered_twice_runs_once(installation, shop):
    run = shop.start_a_long_run()
    resend = f"from configurator.services.workers.broker import send; assert send('plan_run', {run}, 'plans')"
    installation.run("shell", "--no-imports", "-c", resend)
    shop.ended(shop.submit())  # the idle worker has now been through the repeat

    assert shop.finish(run)["attempts"] == 1
    assert installation.log.count(f"run {run} started") == 1


def test_a_run_submitted_while_the_broker_is_down_is_kept(installation, redis, shop):
    redis.stop()
    try:
        run = shop.submit()
        assert installation.missing() == ["broker"]
        assert shop.get(f"runs/{run}/")["status"] == "queued"
    finally:
        redis.start()

    assert shop.ended(run)["status"] == "finished"


def test_a_batch_outlasts_a_broker_that_loses_its_messages(redis, shop):
    batch = shop.submit_batch(20, time_limit=0.3)
    wait_until(lambda: shop.get(f"batches/{batch}/")["progress"]["finished"], "the batch to get going")
    redis.stop()
    try:
        wait_until(lambda: not shop.get(f"batches/{batch}/")["progress"]["running"], "the workers to run dry")
        assert shop.get(f"batches/{batch}/")["progress"]["queued"] > 0
    finally:
        redis.start()

    assert shop.ended(batch, "batches")["progress"]["finished"] == 20
    assert {run["attempts"] for run in shop.get(f"runs/?batch={batch}")["results"]} == {1}


def test_work_goes_on_after_the_database_was_down(installation, postgresql, shop):
    run = shop.start_a_long_run()
    postgresql.stop()
    try:
        assert "database" in installation.missing()
        assert requests.get(f"{installation.url}/healthz").status_code == 200
        assert "database" in shop.ask("GET", "runs/", 503).text
    finally:
        postgresql.start()

    assert shop.ended(shop.submit())["status"] == "finished"
    shop.ask("POST", f"runs/{run}/cancel/", 202)
    assert shop.ended(run)["status"] == "cancelled"


def test_a_solve_outlasts_a_restart_of_the_database(postgresql, shop):
    run = shop.start_a_long_run()
    postgresql.stop()
    postgresql.start()

    ended = shop.finish(run)
    assert (ended["status"], ended["attempts"]) == ("finished", 1)


def test_a_backup_restores_whole_into_a_new_database(installation, postgresql, shop, tmp_path):
    run = shop.ended(shop.submit())["id"]
    backup, elsewhere = str(tmp_path / "backup"), {"DATABASE_URL": postgresql.new_database("restored")}

    installation.run("backup", backup)
    installation.run("restore", backup, **elsewhere)

    assert installation.plan_in_database(run, **elsewhere) == shop.plan(run)


def test_a_backup_connects_with_the_options_of_the_url(installation, postgresql, tmp_path):
    insisting_on_tls = f"{postgresql.url()}?sslmode=require"
    assert "SSL" in installation.run("backup", str(tmp_path / "backup"), check=False, DATABASE_URL=insisting_on_tls)
    assert not (tmp_path / "backup").exists()
