"""Compiling kernels once for each user and kind of CPU."""

import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import (
    CompileResultCacheImpl,
    FunctionCache,
    InTreeCacheLocator,
    NullCache,
)
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from pairscan.lib.digest import text_digest
from pairscan.lib.io.cache import cache_folder
from pairscan.lib.io.locking import locked
from pairscan.lib.native import cpu

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile `function` on first use. It runs without the GIL, so threads fill the cores."""
    return _compiled(function, counted=True)


def bare_kernel(function: Function) -> Function:
    """A kernel that allocates nothing, and so can skip numba's reference counting of arrays."""
    return _compiled(function, counted=False)


def inline(function: Function) -> Function:
    """A helper that is compiled into the kernels that call it."""
    return cast(Function, numba.njit(inline="always", error_model="numpy")(function))


def _compiled(function: Function, *, counted: bool) -> Function:
    dispatcher = numba.njit(nogil=True, error_model="numpy", _nrt=counted)(function)
    turn = _turn_of(function.__code__.co_filename)
    dispatcher._cache = _KernelCache(function, turn)
    dispatcher.compile = turn.compiling()(dispatcher.compile)
    return cast(Function, dispatcher)


@cache
def _folder() -> Path:
    versions = f"{sys.implementation.cache_tag}-numba-{numba.__version__}"
    return cache_folder("kernels", "PAIRSCAN_KERNELS") / f"{cpu.KEY}-{versions}"


@cache
def _import_array_math() -> None:
    """Kernels need this module. To learn that scipy is there, it would import all its algebra."""
    from numba.np import linalg

    check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = check


class _Turn:
    """Jobs that start together wait for the first one's machine code instead of repeating it.

    Each file of kernels has its own turn, so different steps compile side by side. A kernel waits
    only for files that its own imports, and so no two jobs can wait for each other.
    """

    def __init__(self, source: str) -> None:
        self._source, self._depth, self._lock = source, 0, ExitStack()
        self.taken = False

    def take(self) -> None:
        with suppress(OSError):
            self._lock.enter_context(locked(_folder_of(self._source) / "lock", wait=True))
            self.taken = True

    @contextmanager
    def compiling(self) -> Iterator[None]:
        """A turn that was taken ends with the file's outermost kernel, as they call one another."""
        with global_compiler_lock:
            self._depth += 1
            try:
                yield
            finally:
                self._depth -= 1
                if not self._depth:
                    self.taken = False
                    self._lock.close()


@cache
def _turn_of(source: str) -> _Turn:
    return _Turn(source)


def _folder_of(source: str) -> Path:
    return _folder() / text_digest(Path(source))


class _Locator(InTreeCacheLocator):  # type: ignore[misc]
    """Files a kernel under a digest of all the source that it can inline.

    numba itself goes by the kernel's path, and notices edits to that one file only.
    """

    def get_cache_path(self) -> str:
        return str(_folder_of(self._py_file))


class _Files(FunctionCache):  # type: ignore[misc]
    class _impl_class(CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (_Locator,)


class _KernelCache(NullCache):  # type: ignore[misc]
    """Touches the disk only once its kernel is called. A fault there costs a compile, no more."""

    def __init__(self, function: Callable[..., Any], turn: _Turn) -> None:
        self._function, self._turn = function, turn

    @cached_property
    def _files(self) -> Any:
        return _Files(self._function)

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (found := self._load(signature, context)) is None and not self._turn.taken:
            self._turn.take()
            found = self._load(signature, context)
        return found

    def _load(self, signature: Any, context: Any) -> Any:
        # The public method would import numba's whole compiler, which slows every job's start.
        rtsys.initialize(context)
        _import_array_math()
        try:
            return self._files._load_overload(signature, context)
        except Exception:  # a damaged pickle can raise anything
            with suppress(OSError, RuntimeError):
                if self._turn.taken:
                    self._files.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, RuntimeError):
            if self._turn.taken:
                self._files.save_overload(signature, compiled)
