"""The one way in which kernels are compiled."""

import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that loops vectorise. Infinities and NaNs keep their meaning.
_REORDERED_SUMS = {"reassoc", "nsz", "contract", "arcp"}


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk.

    A kernel releases the GIL, so that threads can share the cores and a worker's heartbeat goes on. It never uses
    numba's own parallelism, which kills a forked process. Division by zero follows NumPy and raises nothing.
    """
    return _compile(function)


def vector_kernel(function: Function) -> Function:
    """A kernel whose sums may be taken in any order. The order is fixed for a machine, so results still repeat."""
    return _compile(function, fastmath=_REORDERED_SUMS)


def _compile(function: Function, **options: Any) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither NUMBA_CACHE_DIR, the package nor the home folder can be written to
        numba.config.CACHE_DIR = _private_folder()
        return cast(Function, numba.njit(cache=True, **options)(function))


def _private_folder() -> str:
    """A cache holds code that gets run, so a folder that someone else could write to is never used."""
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"storeplanner-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return str(folder)
    return tempfile.mkdtemp(prefix="storeplanner-kernels-")
