import pytest

from dar_app.cli.main import main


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
