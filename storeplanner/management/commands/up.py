import fcntl
import os
import socket
import sys
from argparse import ArgumentParser
from datetime import timedelta
from typing import IO, Any

from django.conf import settings
from django.contrib.auth.models import User
from django.core.management import BaseCommand, CommandError, call_command
from django.db import connection

import solvers
from configurator.services import demo, housekeeping, sqlite_files
from configurator.services.account import accounts
from storeplanner.launcher import Launcher

FIRST_USERNAME = "manager"


class Command(BaseCommand):
    help = "Starts everything on this machine: the web server, the workers and the nightly schedule."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000, help="0 takes any free port.")
        parser.add_argument(
            "--batch-workers",
            type=int,
            default=min(4, max(1, (os.cpu_count() or 1) // 2)),
            help="How many runs of batches are planned at once.",
        )

    def handle(self, *args: Any, port: int, batch_workers: int, **options: Any) -> None:
        try:
            with _only_launcher(), _listen(port) as listener:
                self._prepare()
                self._serve(listener, batch_workers)
        except KeyboardInterrupt:
            sys.exit("Stopped before start-up had finished.")

    def _prepare(self) -> None:
        call_command("migrate", verbosity=0, interactive=False)
        if User.objects.exists():
            self._say("Forgot your password? Run: storeplanner reset_password USERNAME")
        else:
            self._first_start()
        if connection.vendor == "sqlite":
            # No worker on another machine can hold a job, so those cut short last time need not wait long.
            housekeeping.sweep(silence=timedelta(seconds=2))
        connection.close()

    def _first_start(self) -> None:
        self._say("First start: compiling the planner and making a demo store. This takes a minute or two.")
        solvers.warm_up()
        user, password = accounts.create(FIRST_USERNAME)
        self._say(
            f"\nSign in with these. The password is shown only now.\n  Username: {user}\n  Password: {password}\n"
        )
        demo.load(user)

    def _serve(self, listener: socket.socket, batch_workers: int) -> None:
        with Launcher(listener, batch_workers) as launcher:
            if not launcher.wait_until_serving():
                raise CommandError("The web server did not start.")
            self._say(f"Store Planner is at http://127.0.0.1:{listener.getsockname()[1]}/")
            self._say(f"Its data is in {settings.DATA_FOLDER}. Ctrl-C stops it.")
            launcher.supervise()
        sqlite_files.scrub(however_long=True)
        connection.close()
        self._say("Stopped.")

    def _say(self, text: str) -> None:
        self.stdout.write(text + "\n")
        self.stdout.flush()


def _only_launcher() -> IO[str]:
    lock = (settings.DATA_FOLDER / "launcher.lock").open("w")
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise CommandError(f"Store Planner is already running on the data in {settings.DATA_FOLDER}.") from None
    return lock


def _listen(port: int) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port))
    except (OSError, OverflowError) as error:
        raise CommandError(f"Cannot listen on port {port}: {error}. Choose another with --port.") from None
