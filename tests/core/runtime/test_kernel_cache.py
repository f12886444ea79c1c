"""A damaged cache, on a kernel that compiles in a moment."""

import numba
import pytest

from dar_core.runtime.jit import kernel

DAMAGE = {
    "empty": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "one bit": lambda content: content[:300] + bytes([content[300] ^ 1]) + content[301:],
}


def loaded_from_cache():
    """Declare and call the kernel, as a new process would."""

    @kernel
    def triple(x):
        return 3 * x

    assert triple(14) == 42
    return bool(triple.stats.cache_hits)


@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not loaded_from_cache()
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not loaded_from_cache()
    assert loaded_from_cache()
