"""The real settings, with a throwaway data folder and quick password hashing."""

import atexit
import os
import shutil
import tempfile

os.environ["STOREPLANNER_DATA"] = tempfile.mkdtemp(prefix="storeplanner-tests-")
atexit.register(shutil.rmtree, os.environ["STOREPLANNER_DATA"], ignore_errors=True)
# Playwright runs an event loop, which Django would otherwise take for an async view touching the database.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from storeplanner.settings import *  # noqa: E402, F403
from storeplanner.settings import DATA_FOLDER, DATABASES  # noqa: E402

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True  # otherwise every test client lists all the static files first
DATABASES["default"]["CONN_MAX_AGE"] = 0
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A file, so that the threads of a live server each get their own connection, as they do in use.
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_FOLDER / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
