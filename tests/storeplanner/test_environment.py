import re
import runpy
import shutil

import pytest
from kombu import Connection
from kombu.exceptions import OperationalError

from storeplanner import environment
from tests.installation import ROOT, Installation
from tests.servers import RedisOverTLS
from tests.support import require


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgresql://planner:hush/hush@database/planner"),
        ("DATABASE_URL", "postgresql://planner:12#hush@database/planner"),
        ("DATABASE_URL", "mysql://planner:hush@database/planner"),
        ("DATABASE_URL", "hush"),
        ("REDIS_URL", "queue://:hush@broker"),
        ("REDIS_URL", "broker:6379"),
        ("REDIS_URL", "redis://:hush/hush@broker/0"),
        ("REDIS_URL", "rediss://broker/0?ssl_cert_reqs=yes"),
        ("STOREPLANNER_URL", "planner.example"),
        ("STOREPLANNER_TIME_ZONE", "Paris"),
        ("STOREPLANNER_NIGHTLY_HOUR", "24"),
        ("STOREPLANNER_STALE_SECONDS", "nan"),
        ("STOREPLANNER_PROXIES", "yes"),
    ],
)
def test_a_bad_setting_is_named_and_no_password_shown(monkeypatch, name, value):
    def start():
        runpy.run_path(ROOT / "storeplanner" / "settings.py")
        environment.broker_url()

    monkeypatch.setenv(name, value)
    with pytest.raises(SystemExit, match=f"{name} must be") as refusal:
        start()
    assert "hush" not in str(refusal.value)


def test_a_command_refuses_an_unknown_kind_of_broker_in_one_line(tmp_path):
    said = Installation(tmp_path).run("worker", check=False, REDIS_URL="queue://localhost")
    assert said.startswith("REDIS_URL must be")
    assert "\n" not in said


@pytest.mark.faults
def test_the_certificate_of_redis_is_checked(monkeypatch):
    def connects(host, options=""):
        monkeypatch.setenv("REDIS_URL", f"rediss://{host}:{redis.port}/0{options}")
        with Connection(environment.broker_url()) as connection:
            try:
                return bool(connection.ensure_connection(max_retries=0))
            except OperationalError:
                return False

    require(shutil.which("redis-server"), "Redis is not installed")
    with RedisOverTLS() as redis:
        trusting = f"?ssl_ca_certs={redis.certificate}"
        assert connects("localhost", trusting)
        assert not connects("localhost")
        assert not connects("127.0.0.1", trusting)  # the certificate has another name
        assert connects("localhost", "?ssl_cert_reqs=none")


def test_the_image_has_the_servers_own_pg_dump():
    image, compose = ((ROOT / name).read_text() for name in ("Dockerfile", "compose.yaml"))
    assert re.search(r"^FROM python:[\d.]+-slim-\w+$", image, re.MULTILINE)
    assert re.findall(r"postgresql-client-(\d+)", image) == re.findall(r"image: postgres:(\d+)", compose) != []


def test_compose_passes_on_every_setting_and_keeps_the_password_out_of_the_url():
    compose, manual = ((ROOT / name).read_text() for name in ("compose.yaml", "docs/operations.md"))
    for name in set(re.findall(r"^\| `(STOREPLANNER_\w+)`", manual, re.MULTILINE)) - {"STOREPLANNER_DATA"}:
        assert f"{name}: ${{{name}:" in compose
    assert not re.search(r"://.*\$", compose)
