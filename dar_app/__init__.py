"""What faces a person: the dashboard, its charts and tables, the report and the command line."""

from pathlib import Path


def site_folder() -> Path:
    """The folder of app.py: inside this package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / "site" if (package / "site" / "app.py").exists() else package.parent
