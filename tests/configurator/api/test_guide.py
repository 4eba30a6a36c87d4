"""Runs the examples of docs/api.md as they are printed. A comment at the end of a line is what that line prints."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.installation import ROOT, Installation
from tests.support import require

pytestmark = pytest.mark.faults


@pytest.fixture(scope="module")
def environment(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("guide")) as installation:
        installation.launch()
        yield os.environ | {"SERVER": installation.url, "TOKEN": installation.run("create_token", "manager")}


def follow(language, interpreter, environment, folder):
    script = "\n".join(re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / "api.md").read_text(), re.DOTALL))
    promised = re.findall(r"  # (.+)", script)
    done = subprocess.run(
        [*interpreter, script], env=environment, cwd=folder, capture_output=True, text=True, timeout=300
    )
    assert promised
    assert (done.returncode, done.stdout.splitlines()) == (0, promised), done.stderr


def test_the_curl_examples(environment, tmp_path):
    require(shutil.which("curl"), "curl is not on PATH")
    (tmp_path / "configurator").symlink_to(ROOT / "configurator")
    follow("bash", ["bash", "-euo", "pipefail", "-c"], environment, tmp_path)
    assert len((tmp_path / "plan.csv").read_text().splitlines()) == 1 + 4 * 3


def test_the_python_examples(environment, tmp_path):
    follow("python", [sys.executable, "-c"], environment, tmp_path)
