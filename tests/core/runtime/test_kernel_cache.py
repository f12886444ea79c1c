"""The cache, whole and damaged, on kernels that compile in a moment."""

import math
import subprocess
import sys

import numba
import pytest

from dar_core.runtime.jit import kernel
from dar_core.runtime.kernel_linking import takes_shortcuts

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


@pytest.mark.skipif(not takes_shortcuts(), reason="numba's plain cache has no checksum")
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_and_replaced(tmp_path, monkeypatch, ending, damage):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    assert not loaded_from_cache()
    (file,) = tmp_path.rglob(f"*.{ending}")
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert not loaded_from_cache()
    assert loaded_from_cache()


SCRIPT = """
import math
import sys
import numpy as np
from dar_core.runtime.jit import kernel

@kernel
def log_sum(count):
    values, total = np.ones(count), 0.0
    for i in range(count):
        total += math.log(values[i] + 1.0)
    return total

print(log_sum(3), bool(log_sum.stats.cache_hits), "numba.np.linalg" in sys.modules)
"""


def test_a_new_process_runs_a_saved_kernel_without_the_compiler(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(SCRIPT)
    first, second = (
        subprocess.check_output([sys.executable, script], text=True).split() for _ in range(2)
    )
    assert float(first[0]) == float(second[0]) == pytest.approx(3 * math.log(2))
    assert first[1:] == ["False", "True"]
    assert second[1:] == ["True", str(not takes_shortcuts())]
