"""numba's cache files, with a checksum. Damaged machine code could crash, or give a wrong number.

This is built on numba's internals. Import it only if `kernel_linking.takes_shortcuts` allows.
"""

import hashlib
import pickle
from contextlib import suppress
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime import rtsys

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class CheckedCache(FunctionCache):
    """A file that is not as it was written counts as missing, so its kernel is compiled again."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, stamp)

    def is_empty(self) -> bool:
        return not self._cache_file._load_index()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """numba would first set up its whole compiler, which takes far longer than the loading.

        A compiled kernel needs only the memory manager, and compiling sets up the rest by itself.
        """
        rtsys.initialize(target_context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):  # A full disk costs only the next start's time.
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    def _dump(self, obj: Any) -> bytes:
        content: bytes = super()._dump(obj)
        return content + hashlib.sha256(content).digest()  # pickle ignores what follows its end.

    def _load_index(self) -> Any:
        heading = pickle.dumps(self._version, protocol=-1)
        return super()._load_index() if _intact(self._index_path, heading) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _intact(self._data_path(name)) else None


def _intact(path: str, heading: bytes = b"") -> bool:
    try:
        whole = Path(path).read_bytes()
    except OSError:
        return False
    content, checksum = whole[len(heading) : -_CHECKSUM_BYTES], whole[-_CHECKSUM_BYTES:]
    return whole.startswith(heading) and hashlib.sha256(content).digest() == checksum
