"""Ctrl-C, sent to the whole process group as a terminal sends it.

The work never ends by itself, so a program that waited for it would fail these without any timing.
"""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import pandas as pd
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")

# Worker processes import this script too. Like a kernel, the stalled work does not answer signals.
PROGRAM = """
import hashlib, pathlib, signal, sys
from dar_app.cli.main import main
from dar_core.runs.runner import Runner
from dar_core.study import replication

def stall(*_):
    pathlib.Path(__file__).with_name("stalled").touch()
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

def assess(runner, real=Runner.assess):
    return stall() if runner.subject.data.name.startswith("slow") else real(runner)

Runner.assess, replication._run_batch = assess, stall
if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sys.exit(main())
"""


@pytest.fixture
def interrupted(tmp_path):
    def run(*arguments, after="stalled"):
        (script := tmp_path / "program.py").write_text(PROGRAM)
        with subprocess.Popen(
            [sys.executable, script, *map(str, arguments)],
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        ) as process:
            try:
                deadline = time.monotonic() + 120
                while not ((tmp_path / "stalled").exists() and (tmp_path / after).exists()):
                    assert process.poll() is None and time.monotonic() < deadline
                    time.sleep(0.01)
                os.killpg(process.pid, signal.SIGINT)
                err = process.communicate(timeout=60)[1]  # It stays open while any worker lives.
            finally:
                with suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
        return process.returncode, err

    return run


@pytest.fixture
def book(tmp_path, sp500):
    table = pd.DataFrame({"quick": sp500[:300], "slow": 2 * sp500[:300]})
    table.rename_axis("Date").to_csv(tmp_path / "book.csv")
    return tmp_path / "book.csv"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_stops_and_resumes(interrupted, command, book, tmp_path, jobs):
    run = "backtest", book, "--model", "ewma", "--out", tmp_path / "out"
    status, err = interrupted(*run, "--jobs", jobs, after="out/quick-book-results.json")
    assert status == 130 and "Traceback" not in err
    assert err.count("dar-risk: stopped. Give the same command to go on.") == 1
    assert not (tmp_path / "out" / "summary.csv").exists()
    assert "1 run, 1 already finished" in command(*run, "--jobs", 1)[2]


def test_one_slow_series_stops(interrupted, book):
    assert interrupted("backtest", book, "--column", "slow") == (130, "dar-risk: stopped.\n")


def test_the_study_stops(interrupted):
    assert interrupted("study", "--tables", 1, "--jobs", 1) == (130, "dar-risk: stopped.\n")
