"""``dar-risk app``."""

from argparse import Namespace

from streamlit.web import cli

from .. import site_folder


def run(options: Namespace) -> int:
    # Only Streamlit's own command makes it read the settings beside the script.
    port = ["--server.port", str(options.port)] if options.port else []
    cli.main(["run", str(site_folder() / "app.py"), *port], prog_name="streamlit")
    return 0
