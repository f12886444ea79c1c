"""The decorator that compiles a kernel and caches it on disk."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from .kernel_linking import helper_options, kernel_options, takes_shortcuts

F = TypeVar("F", bound=Callable[..., Any])

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning: the optimiser
# relies on them to reject a step.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "fastmath": {"contract", "reassoc", "arcp", "nsz"},
}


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


def kernel(function: F) -> F:
    """Compile a function that Python calls. If no folder is writable, every process compiles it."""
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
    return cast(F, _with_checked_cache(function) if takes_shortcuts() else _with_plain_cache(function))


def _with_checked_cache(function: Callable[..., Any]) -> Any:
    from .kernel_cache import CheckedCache

    compiled: Any = numba.njit(**_OPTIONS, **kernel_options())(function)
    with suppress(RuntimeError):  # No folder is writable.
        compiled._cache = CheckedCache(function)
    return compiled


def _with_plain_cache(function: Callable[..., Any]) -> Any:
    # Its files have names of their own, because code that was compiled with shortcuts links otherwise.
    function.__qualname__ += "_plain"
    try:
        return numba.njit(**_OPTIONS, cache=True)(function)
    except RuntimeError:  # No folder is writable.
        return numba.njit(**_OPTIONS)(function)


def awaits_compiling(kernel: Any) -> bool:
    """Whether a kernel has a cache that is known to be empty. Another process could then fill it."""
    if not takes_shortcuts():
        return False
    from .kernel_cache import CheckedCache

    saved = getattr(kernel, "_cache", None)
    return isinstance(saved, CheckedCache) and not kernel.signatures and saved.is_empty()


def helper(function: F) -> F:
    """Compile a function that only other kernels call; it is inlined, and cached as part of them."""
    return cast(F, numba.njit(**_OPTIONS, **helper_options(False), forceinline=True)(function))


def parameter_helper(function: F) -> F:
    """A helper whose loops run over the few parameters, not over days. It is kept small, and apart."""
    return cast(F, numba.njit(**_OPTIONS, **helper_options(True))(function))
