import os
import sys
import time

import psutil
import pytest

from dar_core.dar.kernels.ahead import SIGNATURES
from dar_core.runtime import second_process
from dar_core.runtime.second_process import meanwhile


@pytest.fixture
def module(tmp_path, monkeypatch):
    """Write a module that only this process's path leads to. It first notes its process's id."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(second_process, "cores", lambda: 2)

    def write(code=""):
        note = (
            f"import os, pathlib; pathlib.Path({str(tmp_path / 'id')!r}).write_text(str(os.getpid()))"
        )
        (tmp_path / "errand.py").write_text(f"{note}\n{code}")
        return tmp_path / "id"

    return write


@pytest.mark.parametrize("code", ["", "raise RuntimeError"])
def test_the_module_is_waited_for_and_never_heard(module, capfd, code):
    note = module(code)
    with meanwhile("errand"):
        pass
    assert int(note.read_text()) != os.getpid() and capfd.readouterr() == ("", "")


def test_an_interrupted_block_ends_the_process(module):
    note, deadline = module("import time; time.sleep(600)"), time.monotonic() + 60
    with pytest.raises(KeyboardInterrupt), meanwhile("errand"):
        while not (note.exists() and note.read_text()) and time.monotonic() < deadline:
            time.sleep(0.01)
        raise KeyboardInterrupt
    assert not psutil.pid_exists(int(note.read_text()))


@pytest.mark.parametrize(
    ("owner", "name", "value"),
    [
        (second_process, "cores", lambda: 1),
        (second_process.multiprocessing, "parent_process", object),
        (sys, "executable", None),
        (sys, "executable", "/absent/python"),
    ],
)
def test_the_block_runs_alone_where_there_is_no_room(module, monkeypatch, owner, name, value):
    note = module()
    monkeypatch.setattr(owner, name, value)
    with meanwhile("errand"):
        pass
    assert not note.exists()


def test_the_kernels_compiled_ahead_are_those_that_a_backtest_calls(sample_run):
    sample_run.fit_as_of().summary()
    for kernel, signature in SIGNATURES.items():
        assert signature in kernel.signatures
