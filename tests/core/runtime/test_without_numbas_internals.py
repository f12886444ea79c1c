"""New processes, in which numba has another version or has lost an internal name."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import dar_core as dc

ROOT = Path(__file__).parents[3]

NEW_VERSION = 'import numba; numba.__version__ = "0.999.0"\n'

# numba needs its own internals, so they are refused only to our code. Each attempt is noted.
BAR = """
import builtins, importlib, sys
refused = []

def barring(load):
    def barred(name, *arguments, **options):
        ours = sys._getframe(1).f_globals.get("__name__", "").startswith("dar_")
        if ours and name.startswith(("numba.", "llvmlite")):
            refused.append(name)
            raise ImportError(name)
        return load(name, *arguments, **options)
    return barred

builtins.__import__ = barring(builtins.__import__)
importlib.import_module = barring(importlib.import_module)
"""

FORECAST = """
import json
import dar_core as dc
run = dc.backtest(dc.sample_returns().returns[:600], dc.DAR(), 580, 0.01)
print(json.dumps([refused, [*run.quantiles[0.01], run.next_quantiles[0.01]]]))
"""

CALLEE = """
from dar_core.runtime.jit import helper

@helper
def scaled(x):
    return {factor} * x
"""

CALLER = """
from callee import scaled
from dar_core.runtime.jit import kernel

@kernel
def total(x):
    return scaled(x) + 1
"""

CALL = """
import json
from caller import total
from dar_core.runtime.kernel_linking import takes_shortcuts
print(json.dumps([total(10), bool(total.stats.cache_hits), takes_shortcuts()]))
"""


@pytest.fixture
def run(tmp_path):
    """Run a script beside two small kernels, with a cache of its own, and return what it prints."""
    (tmp_path / "callee.py").write_text(CALLEE.format(factor=2))
    (tmp_path / "caller.py").write_text(CALLER)

    def run(script, **variables):
        places = {"PYTHONPATH": str(ROOT), "NUMBA_CACHE_DIR": str(tmp_path / "numba")}
        done = subprocess.run(
            [sys.executable, "-c", script],
            cwd=tmp_path,
            env=os.environ | places | variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout)

    return run


def test_on_a_new_version_the_forecast_comes_out_and_no_internal_is_imported(run):
    refused, quantiles = run(NEW_VERSION + BAR + FORECAST)
    usual = dc.backtest(dc.sample_returns().returns[:600], dc.DAR(), 580, 0.01)
    assert refused == []
    assert quantiles == pytest.approx([*usual.quantiles[0.01], usual.next_quantiles[0.01]], rel=1e-9)


@pytest.mark.parametrize(
    "change",
    [
        BAR,
        "import llvmlite.binding as m; del m.ModulePassManager\n",
        "import llvmlite, numba; llvmlite.__version__ = '0.999.0'\n",
    ],
    ids=["unimportable", "a lost class", "a new llvmlite"],
)
def test_kernels_run_on_this_version_if_an_internal_is_missing(run, change):
    assert run(change + CALL) == [21, False, False]


def test_the_plain_cache_is_used_until_a_callee_in_another_file_changes(run, tmp_path):
    assert run(NEW_VERSION + CALL) == [21, False, False]
    assert run(NEW_VERSION + CALL) == [21, True, False]
    (tmp_path / "callee.py").write_text(CALLEE.format(factor=30))
    assert run(NEW_VERSION + CALL) == [301, False, False]


def test_the_two_kinds_of_cache_are_kept_apart(run):
    if not run(CALL)[2]:
        pytest.skip("this version of numba has only the plain cache")
    assert run(BAR + CALL) == [21, False, False]
    assert run(CALL) == [21, True, True]


@pytest.mark.parametrize("version", ["", NEW_VERSION], ids=["this version", "a new version"])
def test_kernels_run_where_no_folder_is_writable(run, tmp_path, version):
    (tmp_path / "file").touch()
    nowhere = {
        "NUMBA_CACHE_DIR": str(tmp_path / "file" / "numba"),
        "NUMBA_CACHE_LOCATOR_CLASSES": "UserProvidedCacheLocator",
    }
    assert run(version + CALL, **nowhere)[0] == 21
    assert not list(tmp_path.rglob("*.nbi"))
