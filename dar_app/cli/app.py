"""``dar-risk app``."""

import os
import threading
from argparse import Namespace

from streamlit.web import cli

from dar_core import DataError, Workspace
from dar_core.basics.phrases import quoted
from dar_core.monitoring.workspace import VARIABLE

from .. import site_folder


def run(options: Namespace) -> int:
    # The pages show a workspace only if it is named, so that a hosted copy has none by accident.
    folder = Workspace(options.folder).folder
    if folder.exists() and not folder.is_dir():
        raise DataError(f"{quoted(folder.name)} is a file. Name the workspace's folder.")
    os.environ[VARIABLE] = str(folder)
    threading.Thread(target=_warm_up, daemon=True).start()
    # Only Streamlit's own command makes it read the settings beside the script.
    port = ["--server.port", str(options.port)] if options.port else []
    cli.main(["run", str(site_folder() / "app.py"), *port], prog_name="streamlit")
    return 0


def _warm_up() -> None:
    """Load the estimator, or compile it, while the browser is still opening."""
    import dar_core as dc

    dc.backtest(dc.sample_returns().returns[:300], jobs=1).fit_as_of().summary()
