"""The first start: one process compiles the kernels for all, with a second one to help where there is a core for it."""

import gc
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.sparse import csr_array

from solvers import jit
from solvers.control import Control, usable_cores
from solvers.plan import History
from solvers.problem import Problem
from solvers.relaxation import Relaxation, relax
from solvers.relaxation.configuration_lp import configuration_lp
from solvers.relaxation.pdhg import Pdhg, Solution
from solvers.rounding import packed
from solvers.search import improve, lasting_subgroups

_PROBLEM = Problem(
    shoppers=["a", "b"],
    products=["x", "y", "z"],
    slots=["1", "2"],
    preferences=csr_array([[0.9, 0.5, 0.1], [0.1, 0.5, 0.9]]),
    friendships={(0, 1): 0.5},
)
_PLAN = np.array([[[0], [1]], [[2], [1]]], dtype=np.int32)
_RELAXATION = Relaxation(  # made by hand, so that neither half waits for the other's kernels
    bound=2.0,
    slot_levels=np.zeros(2, dtype=np.int64),
    starts=np.array([0, 2, 4]),
    products=np.array([0, 1, 1, 2], dtype=np.int32),
    fractions=np.ones((4, 1), dtype=np.float32),
)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Numba makes millions of objects, and collecting garbage at the usual rate takes a tenth of its time."""
    usual = gc.get_threshold()
    gc.set_threshold(500_000)
    try:
        yield
    finally:
        gc.set_threshold(*usual)


def load_kernels() -> None:
    """Calls every kernel once. A process that finds another one compiling waits, and then reads its work."""
    with ExitStack() as stack:
        if not jit.are_all_cached():
            stack.enter_context(_locked(jit.cache_folder() / "compiling.lock"))
            if not jit.are_all_cached() and usable_cores() > 1:
                with _second_process():
                    _call_first_half()
        _call_first_half()
        _call_second_half()


@_rare_collections()
def _call_first_half() -> None:
    control = Control(effort="quick", cores=1)
    relax(replace(_PROBLEM, history=History(_PLAN, np.array([1, 0]))), control, _PLAN)
    improve(_PROBLEM, _RELAXATION, _PLAN, control)


@_rare_collections()
def _call_second_half() -> None:
    control = Control(effort="quick", cores=1)
    program = configuration_lp(_PROBLEM)  # the first half comes to this kernel late, and then finds it compiled
    Pdhg(program, Solution(np.zeros(len(program.blocks.least)))).run(1, 1)
    packed(_PROBLEM, _RELAXATION, control)
    lasting_subgroups(_PROBLEM, _RELAXATION, control, "quick")


@contextmanager
def _second_process() -> Iterator[None]:
    """Should it fail, this process compiles the second half itself."""
    package = str(Path(__file__).parents[1])
    command = [
        sys.executable,
        "-c",
        f"import sys; sys.path.insert(0, {package!r}); import {__name__} as c; c._call_second_half()",
    ]
    variables = os.environ | ({"NUMBA_CACHE_DIR": jit.cache_setting()} if jit.cache_setting() else {})
    with ExitStack() as stack:
        with suppress(OSError):
            quiet = subprocess.DEVNULL
            stack.enter_context(subprocess.Popen(command, env=variables, stdin=quiet, stdout=quiet, stderr=quiet))
        yield


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The system frees the lock of a process that dies. Where there are no locks, each compiles for itself."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(stack.enter_context(path.open("a")), fcntl.LOCK_EX)
        yield
