"""The wheel, away from the checkout."""

import subprocess
import sys
import zipfile

import pytest
import requests

from tests.installation import ROOT, Installation


@pytest.fixture(scope="module")
def unpacked(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder], cwd=ROOT, check=True)
    zipfile.ZipFile(next(folder.glob("*.whl"))).extractall(folder / "site")
    return folder / "site"


def test_the_wheel_holds_every_template_static_file_and_example(unpacked):
    def files(root):
        folders = (root / name for name in ("configurator", "solvers", "storeplanner", "static", "templates"))
        found = (path.relative_to(root) for folder in folders for path in folder.rglob("*") if path.is_file())
        installed = ("storeplanner" / path if path.parts[0] in ("static", "templates") else path for path in found)
        return {path for path in installed if "__pycache__" not in path.parts}

    assert files(unpacked) == files(ROOT)


@pytest.mark.faults
def test_its_command_serves_pages_and_static_files(unpacked, tmp_path):
    entry_points = next(unpacked.glob("*.dist-info/entry_points.txt")).read_text()
    assert "storeplanner = storeplanner.cli:main" in entry_points

    with Installation(tmp_path, PYTHONPATH=str(unpacked)) as installation:
        installation.run("migrate")
        installation.run("create_account", "manager")  # so that it skips the demo, and the wait for compiling
        installation.launch([sys.executable, "-P", "-c", "from storeplanner.cli import main; main()"])

        assert "Sign in" in requests.get(installation.url).text
        for asset in ("css/base.css", "plotly/plotly.min.js", "vendor/three/three.module.js"):
            assert requests.get(f"{installation.url}/static/{asset}").status_code == 200
