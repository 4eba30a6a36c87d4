import shutil
import socket
import subprocess

import pytest

from storeplanner import three_js
from tests.installation import ROOT
from tests.support import require


@pytest.fixture
def checkout(tmp_path):
    require(shutil.which("npm"), "npm is not installed")
    for name in ("package.json", "package-lock.json"):
        shutil.copy(ROOT / name, tmp_path)
    return tmp_path


def test_it_is_fetched_once(checkout, monkeypatch):
    assert three_js.install(checkout)

    assert "class WebGLRenderer" in (checkout / "static/vendor/three/three.module.js").read_text()
    monkeypatch.delattr(subprocess, "run")
    assert three_js.install(checkout)


def test_without_the_registry_it_says_so_and_leaves_nothing(checkout, monkeypatch, capsys):
    with socket.socket() as refusing:
        refusing.bind(("127.0.0.1", 0))
        for name in ("npm_config_registry", "NPM_CONFIG_REGISTRY"):
            monkeypatch.setenv(name, f"http://127.0.0.1:{refusing.getsockname()[1]}/")
        monkeypatch.setenv("npm_config_cache", str(checkout / "cache"))

        assert not three_js.install(checkout)

    assert "could not be fetched from the npm registry" in capsys.readouterr().err
    assert not (checkout / "static").exists()
