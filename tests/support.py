import os
import time

import pytest

PASSWORD = "a password for tests"


def require(present, reason):
    """Skips the test for want of something, except in CI, where everything is installed and nothing may skip."""
    if not present:
        (pytest.fail if os.environ.get("STOREPLANNER_NO_SKIPS") else pytest.skip)(reason)


def wait_until(condition, what, seconds=120):
    """The condition's first true value. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}."
        time.sleep(0.05)
    return result
