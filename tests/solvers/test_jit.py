import os
import shutil
import subprocess
import sys
import threading
from contextlib import nullcontext
from pathlib import Path

import pytest

from solvers import jit, warm_up

OUTER = """
from solvers.inner import answer
from solvers.jit import kernel

@kernel
def ask():
    return answer()

print(ask(), sum(ask.stats.cache_hits.values()))
"""


@pytest.fixture
def package(tmp_path):
    """A package of two modules: a kernel, and the step that it calls."""
    folder = tmp_path / "solvers"
    folder.mkdir()
    shutil.copy(jit.__file__, folder)
    (folder / "__init__.py").touch()
    (folder / "outer.py").write_text(OUTER)
    write_step(folder, 1)
    return folder


def write_step(folder, answer):
    (folder / "inner.py").write_text(
        f"from solvers.jit import subroutine\n\n@subroutine\ndef answer():\n    return {answer}\n"
    )


def answer_and_cache_hits(folder, **variables):
    environment = {name: value for name, value in os.environ.items() if not name.startswith("NUMBA")} | variables
    command = [sys.executable, "-B", "-c", "import solvers.outer"]
    return subprocess.check_output(command, cwd=folder.parent, env=environment, text=True).split()


def test_a_kernel_is_compiled_again_only_when_a_step_that_it_calls_changes(package):
    assert answer_and_cache_hits(package) == ["1", "0"]
    assert answer_and_cache_hits(package) == ["1", "1"]
    write_step(package, 2)
    assert answer_and_cache_hits(package) == ["2", "0"]


def test_kernels_are_cached_in_a_private_folder_when_no_other_is_writable(package, tmp_path):
    blocked = package / "__pycache__"
    blocked.touch()
    places = {"HOME": str(blocked), "XDG_CACHE_HOME": str(blocked), "TMPDIR": str(tmp_path)}
    assert answer_and_cache_hits(package, **places) == ["1", "0"]
    (cache,) = Path(tmp_path).glob("storeplanner-kernels-*")
    assert list(cache.rglob("*.nbc"))
    assert cache.stat().st_mode & 0o077 == 0


def test_a_worker_waits_while_another_compiles_and_then_compiles_nothing(monkeypatch):
    from solvers import compiling

    warm_up()
    cached, helpers = threading.Event(), []
    monkeypatch.setattr(jit, "are_all_cached", cached.is_set)
    monkeypatch.setattr(compiling, "_second_process", lambda: helpers.append(1) or nullcontext())
    worker = threading.Thread(target=compiling.load_kernels)
    with compiling._locked(jit.cache_folder() / "compiling.lock"):
        worker.start()
        worker.join(0.5)
        assert worker.is_alive()
        cached.set()
    worker.join()
    assert helpers == []
