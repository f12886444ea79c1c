import shutil

import pandas as pd
import pytest

import dar_core as dc
from dar_app.cli.main import main
from dar_core.monitoring import calendar
from tests import small_workspace


@pytest.fixture
def command(capsys):
    """Run ``dar-risk``; return its exit status, stdout and stderr."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture(scope="session")
def _made_workspace(tmp_path_factory):
    return small_workspace.make(tmp_path_factory.mktemp("workspace")).folder


@pytest.fixture
def empty_space(tmp_path, monkeypatch, no_workspace):
    """The dashboard's workspace, on the morning after the small one's last close."""
    monkeypatch.setenv("DAR_RISK_WORKSPACE", str(tmp_path / "space"))
    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2020-03-11"))
    return dc.Workspace()


@pytest.fixture
def space(empty_space, _made_workspace):
    shutil.copytree(_made_workspace, empty_space.folder)
    return empty_space
