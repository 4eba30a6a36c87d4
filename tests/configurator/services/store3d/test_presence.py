import shutil

import pytest

from configurator.services.store3d import presence
from configurator.services.store3d.presence import RedisPresence, SqlitePresence
from tests.servers import Redis
from tests.support import require


@pytest.fixture
def redis():
    require(shutil.which("redis-server"), "Redis is not installed")
    with Redis() as server:
        yield server


@pytest.fixture(params=["SQLite", "Redis"])
def two_processes(request, tmp_path):
    if request.param == "SQLite":
        return [SqlitePresence(tmp_path / "presence") for _ in range(2)]
    return [RedisPresence(request.getfixturevalue("redis").url) for _ in range(2)]


def test_each_sees_what_the_other_stored_room_by_room(two_processes):
    one, other = two_processes
    one.exchange("here", "ann", {"pose": 1})
    one.exchange("here", "ann", {"pose": 2})
    one.exchange("elsewhere", "cy", {"pose": 3})

    seen = other.exchange("here", "bo", {"pose": 4})

    assert {member: entry["pose"] for member, entry in seen.items()} == {"ann": 2, "bo": 4}
    assert list(one.exchange("here", "ann")) == ["bo"]
    assert [one.count("a"), other.count("a"), other.count("b")] == [1, 2, 1]


def test_while_redis_is_down_a_host_goes_on_alone_and_takes_nobody_for_gone(settings, redis):
    settings.REDIS_URL = redis.url
    presence.exchange("outage", "ann", {})
    assert list(presence.of_all_hosts("outage")) == ["ann"]

    redis.stop()

    assert list(presence.exchange("outage", "bo", {})) == ["bo"]
    assert presence.of_all_hosts("outage") is None


def test_a_damaged_file_is_started_afresh(tmp_path):
    (tmp_path / "presence").write_bytes(b"not a database" * 100)

    assert list(SqlitePresence(tmp_path / "presence").exchange("here", "ann", {})) == ["ann"]
