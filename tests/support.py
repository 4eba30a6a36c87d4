import os

import pytest

PASSWORD = "a password for tests"


def require(present, reason):
    """Skips the test for want of something, except in CI, where everything is installed and nothing may skip."""
    if not present:
        (pytest.fail if os.environ.get("STOREPLANNER_NO_SKIPS") else pytest.skip)(reason)
