"""Gunicorn's settings: `gunicorn --config python:storeplanner.gunicorn --bind ADDRESS`."""

from importlib import import_module

from storeplanner import data_folder, environment

# A bad setting is refused here, once. Gunicorn would keep starting workers that refused it.
environment.broker_url()
data_folder.prepare()
import_module("storeplanner.settings")

wsgi_app = "storeplanner.wsgi"
workers = environment.number("WEB_CONCURRENCY", 2, least=1)
threads = 4
graceful_timeout = 10
loglevel = "warning"
control_socket_disable = True


def worker_exit(server: object, worker: object) -> None:
    from django.apps import apps

    if apps.ready:
        import_module("configurator.services.sqlite_files").empty_log()
