"""Optional work for a second core. If it cannot be done, or fails, nothing is lost but time."""

import multiprocessing
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .parallel import cores

_LONGEST_WAIT = 60


@contextmanager
def meanwhile(module: str) -> Iterator[None]:
    """Run a module in another process during the block, and wait for it at the end."""
    process = _start(module) if _has_room() else None
    try:
        yield
        if process:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_LONGEST_WAIT)
    finally:
        if process:
            process.kill()
            process.wait()


def _has_room() -> bool:
    """Whether a second process would help, and can be started safely.

    A worker's neighbours already use the other cores. Where Python is embedded in another program,
    ``sys.executable`` may name that program, which must not be started.
    """
    is_python = Path(sys.executable or "").name.lower().startswith("python")
    return is_python and cores() > 1 and multiprocessing.parent_process() is None


def _start(module: str) -> subprocess.Popen[bytes] | None:
    nowhere = subprocess.DEVNULL
    same_imports = os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", module],
            env=same_imports,
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
        )
    except OSError:
        return None
