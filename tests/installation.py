"""Real Store Planner processes on a throwaway data folder, and an analyst who talks to them over HTTP."""

import ast
import os
import re
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import requests

from configurator.tables.problems.files import read_plan
from tests.servers import free_port
from tests.support import wait_until

ROOT = Path(__file__).parents[1]
STOREPLANNER = [sys.executable, str(ROOT / "manage.py")]


class Installation:
    """A context manager that ends every process it started. Their output goes to `log`."""

    def __init__(self, folder, port=None, **environment):
        self.folder = folder
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        inherited = {name: value for name, value in os.environ.items() if not name.startswith("DJANGO_")}
        self.environment = inherited | {
            "STOREPLANNER_DATA": str(folder / "data"),
            "STOREPLANNER_STALE_SECONDS": "5",
            "DATABASE_URL": "",
            "REDIS_URL": "",
            "WEB_CONCURRENCY": "2",
            **environment,
        }
        self._processes = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self._processes:
            with suppress(ProcessLookupError):
                if process.poll() is None:
                    os.killpg(process.pid, signal.SIGKILL)
            process.wait()
        print(self.log)  # pytest shows it if a test failed

    @property
    def log(self):
        return (self.folder / "log").read_text() if self._processes else ""

    def run(self, *arguments, check=True, **environment):
        done = subprocess.run(
            [*STOREPLANNER, *arguments], env=self.environment | environment, capture_output=True, text=True
        )
        assert not (check and done.returncode), done.stderr
        return (done.stdout + done.stderr * bool(done.returncode)).strip()

    def spawn(self, command, **environment):
        with (self.folder / "log").open("a") as log:
            process = subprocess.Popen(
                command, env=self.environment | environment, cwd=ROOT, stdout=log, stderr=log, start_new_session=True
            )
        self._processes.append(process)
        return process

    def launch(self, program=STOREPLANNER, meanwhile=lambda: None):
        self.launcher = self.spawn([*program, "up", f"--port={self.port}", "--batch-workers=1"])
        meanwhile()
        wait_until(lambda: self.launcher.poll() is not None or self.missing() == [], "the launcher", seconds=600)
        assert self.launcher.poll() is None, self.log

    def serve(self):
        """The web server alone."""
        options = ["--config=python:storeplanner.gunicorn", f"--bind=127.0.0.1:{self.port}"]
        self.web_server = self.spawn([sys.executable, "-m", "gunicorn", *options])
        wait_until(lambda: self.web_server.poll() is not None or self.missing() is not None, "the web server")
        assert self.web_server.poll() is None, self.log

    def missing(self):
        """What the readiness route says is missing, or None if nothing answers."""
        with suppress(requests.ConnectionError, requests.Timeout):
            return requests.get(f"{self.url}/readyz", timeout=15).json()["missing"]

    def children(self, words=""):
        """The ids of the launcher's own children whose command line holds the words."""
        listing = subprocess.check_output(["ps", "-A", "-ww", "-o", "pid=,ppid=,args="], text=True)
        return [int(pid) for pid in re.findall(rf"^ *(\d+) +{self.launcher.pid} .*{words}", listing, re.MULTILINE)]

    def plan_in_database(self, run, **environment):
        rows = f"[*map(tuple, plan_rows(Run.objects.get(pk={run})))]"
        code = f"from configurator.services.snapshots import *; print({rows})"
        return ast.literal_eval(self.run("shell", "--no-imports", "-c", code, **environment))

    def analyst(self, username="manager"):
        return Analyst(self.url, self.run("create_token", username))


class Analyst:
    def __init__(self, url, token):
        self.url = f"{url}/api/v1/"
        self.headers = {"Authorization": f"Bearer {token}"}

    def ask(self, method, path, expect, **options):
        response = requests.request(method, self.url + path, headers=self.headers, timeout=60, **options)
        assert response.status_code == expect, response.text
        return response

    def get(self, path):
        return self.ask("GET", path, 200).json()

    def open_shop(self, problem_zip):
        return Shop(self, problem_zip)


class Shop:
    """A new store that holds one problem."""

    def __init__(self, analyst, problem_zip):
        self.analyst = analyst
        self.path = f"stores/{analyst.ask('POST', 'stores/', 201, json={'name': 'Test shop'}).json()['id']}/"
        loaded = self.ask("POST", "problems/", 201, files={"file": ("problem.zip", problem_zip)}).json()
        self.place = {"group": loaded["group"], "layout": loaded["layout"]}

    def ask(self, method, path, expect, **options):
        return self.analyst.ask(method, self.path + path, expect, **options)

    def get(self, path):
        return self.analyst.get(self.path + path)

    def plan(self, run):
        return read_plan(self.ask("GET", f"runs/{run}/plan.csv", 200).content, "plan.csv")

    def submit(self, **options):
        return self.ask("POST", "runs/", 202, json=self.place | {"effort": "quick", **options}).json()["id"]

    def submit_batch(self, runs, **options):
        request = {"settings": [{}] * runs, "effort": "quick", **options}
        return self.ask("POST", "batches/", 202, json=request).json()["id"]

    def start_a_long_run(self):
        """It goes on until `finish`."""
        run = self.submit(time_limit=900)
        self.wait_for_attempt(run, 1)
        return run

    def wait_for_attempt(self, run, attempt):
        def is_under_way():
            state = self.get(f"runs/{run}/")
            return (state["status"], state["attempts"]) == ("running", attempt)

        wait_until(is_under_way, f"attempt {attempt} of run {run}")

    def finish(self, run):
        self.ask("POST", f"runs/{run}/stop/", 202)
        return self.ended(run)

    def ended(self, number, kind="runs"):
        def state_at_the_end():
            state = self.get(f"{kind}/{number}/")
            return state["status"] not in ("queued", "running") and state

        return wait_until(state_at_the_end, f"{kind} {number} to end")
