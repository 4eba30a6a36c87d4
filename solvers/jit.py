"""The one way in which kernels are compiled."""

import hashlib
import os
import re
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import SimpleNamespace
from typing import Any, TypeVar, cast

import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.extending import intrinsic

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_ANY_ORDER = {"reassoc", "nsz", "nnan", "contract", "arcp"}  # infinities keep their meaning
_KERNELS: list[Any] = []


def kernel(function: Function) -> Function:
    """Compile on first call, and keep the machine code on disk until its source, or that of an import, changes.

    A kernel releases the GIL, so that threads can share the cores and a worker's heartbeat goes on. It never uses
    numba's own parallelism, which kills a forked process. Division by zero follows NumPy and raises nothing.
    """
    try:
        dispatcher = numba.njit(cache=True, pipeline_class=_compiler(_KernelLibrary), **_OPTIONS)(function)
    except RuntimeError:  # neither NUMBA_CACHE_DIR, the package nor the home folder can be written to
        numba.config.CACHE_DIR = _private_folder()
        dispatcher = numba.njit(cache=True, pipeline_class=_compiler(_KernelLibrary), **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        index = dispatcher._cache._cache_file  # numba would watch the kernel's own file, and not those that it calls
        index._source_stamp = _fingerprint(Path(function.__code__.co_filename))
        _KERNELS.append(dispatcher)
    return cast(Function, dispatcher)


def are_all_cached() -> bool:
    """Of the kernels that have been imported."""
    return all(each._cache._cache_file._load_index() for each in _KERNELS)


def cache_folder() -> Path:
    """That of the first kernel by name, which is the same in every process that shares the cache."""
    return Path(min(each.stats.cache_path for each in _KERNELS))


def cache_setting() -> str:
    """NUMBA_CACHE_DIR for another process that is to share the cache; blank if it needs none."""
    return str(numba.config.CACHE_DIR)


def subroutine(function: Function, **options: Any) -> Function:
    """A part of a kernel, which only compiled code can call. It allocates nothing, and so counts no references."""
    lean = {"_nrt": False, "no_cpython_wrapper": True, "pipeline_class": _compiler(_LinkOnlyLibrary)}
    return cast(Function, numba.njit(**_OPTIONS | lean | options)(function))


def simd_subroutine(function: Function) -> Function:
    """A subroutine that meets no NaN, and whose sums may be taken in any order. On one machine the order is fixed."""
    return subroutine(function, fastmath=_ANY_ORDER)


@intrinsic
def popcount(typing_context: Any, bits: Any) -> Any:
    return numba.int64(numba.int64), lambda context, builder, _, values: builder.ctpop(values[0])


class _LinkOnlyLibrary(JITCodeLibrary):
    """LLVM code that is only ever linked into a kernel, and optimised there.

    Numba would optimise each subroutine with all that it calls and make machine code of it, at every depth of calls.
    """

    codegen = SimpleNamespace(set_env=lambda *_: None)  # without machine code there is no environment to set

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class _KernelLibrary(JITCodeLibrary):
    """Leaves unoptimised the wrapper that unpacks the arguments from Python: it is long, and runs once a call."""

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            if function.name.startswith("_ZN7cpython"):
                function.attributes.update({"noinline", "optnone"})
        super().add_ir_module(module)


@cache
def _compiler(library: type[JITCodeLibrary]) -> type[Compiler]:
    class WithLibrary(Compiler):
        def __init__(self, *arguments: Any) -> None:
            super().__init__(*arguments)
            self.state.library = library(self.state.targetctx.codegen(), library.__name__)
            self.state.library.enable_object_caching()

    return WithLibrary


def _fingerprint(source: Path) -> str:
    """Of a module and of every module of the solvers that it imports from, however indirectly."""
    sources = [source]
    for path in sources:
        imported = re.findall(rb"^from solvers\.([\w.]+) import", _read(path), flags=re.MULTILINE)
        paths = (Path(__file__).parent / f"{name.decode().replace('.', '/')}.py" for name in imported)
        sources += [path for path in dict.fromkeys(paths) if path not in sources]
    return hashlib.sha256(b"".join(map(_read, sources))).hexdigest()


@cache
def _read(path: Path) -> bytes:
    return path.read_bytes() if path.is_file() else b""


def _private_folder() -> str:
    """A cache holds code that gets run, so a folder that someone else could write to is never used."""
    if hasattr(os, "getuid"):
        folder = Path(tempfile.gettempdir(), f"storeplanner-kernels-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077:
            return str(folder)
    return tempfile.mkdtemp(prefix="storeplanner-kernels-")
