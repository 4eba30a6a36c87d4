"""Runs the web server, the workers and the schedule as child processes, and keeps them running."""

import logging
import os
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from types import TracebackType

logger = logging.getLogger(__name__)

_GRACE_SECONDS = 3
_RESTART_SECONDS = 2
_MOST_FIRST_STARTS = 5
# Leads the children's process group, and ends it when its input closes. The system closes that even if the
# launcher is killed outright, so no child is ever left behind holding the port.
_GUARD = "import os, signal, sys; sys.stdin.read(); os.killpg(0, signal.SIGKILL)"


@dataclass
class Child:
    name: str
    arguments: Sequence[str]  # after `python -m`
    inherits: Sequence[int] = ()
    process: subprocess.Popen[bytes] = field(init=False)
    started_at: float = field(init=False)
    starts: int = 0


class Launcher:
    """A context manager: on leaving it, every child has ended."""

    def __init__(self, listener: socket.socket, batch_workers: int) -> None:
        self._address = listener.getsockname()
        self._stopping = False
        web = ["gunicorn", "--config", "python:storeplanner.gunicorn", "--bind", f"fd://{listener.fileno()}"]
        queues = ["live", "plans", *["batches"] * batch_workers]
        self._children = [
            Child("web server", web, inherits=[listener.fileno()]),
            *(Child(f"{queue} worker", ["storeplanner", "worker", queue]) for queue in queues),
            Child("schedule", ["storeplanner", "schedule"]),
        ]

    def __enter__(self) -> "Launcher":
        for stop_signal in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(stop_signal, self._ask_to_stop)
        self._guard = subprocess.Popen([sys.executable, "-I", "-c", _GUARD], stdin=subprocess.PIPE, process_group=0)
        for child in self._children:
            self._start(child)
        return self

    def __exit__(self, kind: object, error: BaseException | None, trace: TracebackType | None) -> None:
        for child in self._children:
            child.process.terminate()
        # A worker would finish its run first, however long. Past the deadline it is cut short and run again later.
        deadline = time.monotonic() + _GRACE_SECONDS
        for child in self._children:
            with suppress(subprocess.TimeoutExpired):
                child.process.wait(max(0, deadline - time.monotonic()))
        self._guard.communicate()
        for child in self._children:
            child.process.wait()

    def wait_until_serving(self) -> bool:
        """False if the web server keeps ending before it answers, or the user stopped waiting."""
        web = self._children[0]
        while not self._stopping and (web.process.poll() is None or web.starts < _MOST_FIRST_STARTS):
            self._restart_ended()
            connection = HTTPConnection(self._address[0], self._address[1], timeout=1)
            with suppress(OSError, HTTPException):
                connection.request("GET", "/healthz")
                if connection.getresponse().status == 200:
                    return True
            connection.close()
            time.sleep(0.1)
        return False

    def supervise(self) -> None:
        while not self._stopping:
            self._restart_ended()
            time.sleep(0.2)

    def _restart_ended(self) -> None:
        for child in self._children:
            if child.process.poll() is not None and time.monotonic() > child.started_at + _RESTART_SECONDS:
                logger.warning("The %s ended with status %d. Starting it again.", child.name, child.process.returncode)
                self._start(child)

    def _start(self, child: Child) -> None:
        # In a checkout the packages are not installed, and the user may have started us from any folder.
        search_path = [str(Path(__file__).parents[1]), *filter(None, [os.environ.get("PYTHONPATH")])]
        child.started_at, child.starts = time.monotonic(), child.starts + 1
        child.process = subprocess.Popen(
            [sys.executable, "-P", "-m", *child.arguments],
            stdin=subprocess.DEVNULL,
            pass_fds=child.inherits,
            process_group=self._guard.pid,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(search_path)},
        )

    def _ask_to_stop(self, *_: object) -> None:
        self._stopping = True
