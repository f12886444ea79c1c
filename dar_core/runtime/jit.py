"""The decorator that compiles a kernel and caches it on disk."""

import gc
import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler import Compiler

from . import kernel_linking
from .kernel_cache import CheckedCache

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning: the optimiser
# relies on them to reject a step.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
}
_HELPER_OPTIONS: dict[str, Any] = {**_OPTIONS, "no_cpython_wrapper": True}


@cache
def _digest(folder: Path) -> str:
    """numba checks only a function's own file, so it would keep running the old code of a callee in
    another. Every cache entry is therefore named after the source of its whole folder, and of the
    files here that go into kernels."""
    shared = [
        Path(__file__).with_name(name) for name in ("jit.py", "kernel_linking.py", "exponential.py")
    ]
    sources = *sorted(folder.glob("*.py")), *shared
    return hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()[:8]


class _KernelCompiler(Compiler):
    def compile_extra(self, func: Any) -> Any:
        """Compiling makes millions of objects. Searching them for garbage would add a tenth to it."""
        collecting = gc.isenabled()
        gc.disable()
        try:
            return super().compile_extra(func)
        finally:
            if collecting:
                gc.enable()


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    compiled: Any = numba.njit(**_OPTIONS, pipeline_class=_KernelCompiler)(function)
    with suppress(RuntimeError):  # No folder is writable: compile in every process.
        compiled._cache = CheckedCache(function)
    return cast(F, compiled)


def awaits_compiling(kernel: Any) -> bool:
    """Whether a kernel has a cache, which is still empty. Another process could then fill it."""
    saved = getattr(kernel, "_cache", None)
    return isinstance(saved, CheckedCache) and not kernel.signatures and saved.is_empty()


def helper(function: F) -> F:
    """Compile a function that only other kernels call; it is inlined, and cached as part of them."""
    return cast(
        F,
        numba.njit(**_HELPER_OPTIONS, **kernel_linking.helper_options(False), forceinline=True)(
            function
        ),
    )


def parameter_helper(function: F) -> F:
    """A helper whose loops run over the few parameters, not over days. It is kept small, and apart."""
    return cast(F, numba.njit(**_HELPER_OPTIONS, **kernel_linking.helper_options(True))(function))
