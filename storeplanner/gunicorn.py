"""Gunicorn's settings: `gunicorn --config python:storeplanner.gunicorn --bind ADDRESS`."""

import os

wsgi_app = "storeplanner.wsgi"
workers = int(os.environ.get("WEB_CONCURRENCY", 2))
threads = 4
graceful_timeout = 10
loglevel = "warning"
control_socket_disable = True
