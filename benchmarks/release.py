"""Two versions of the program to run side by side: this one, and the release from git's history."""

import io
import os
import subprocess
import sys
import tarfile
from dataclasses import dataclass
from pathlib import Path

RELEASE = "de02ee7"
ROOT = Path(__file__).parents[1]


@dataclass(frozen=True)
class Version:
    """The ``source`` of a version, and a ``folder`` of its own for its kernels and its output."""

    source: Path
    folder: Path

    def python(self, *arguments: str | Path) -> str:
        """Run Python on this version's packages. Return its output."""
        settings = {
            "PYTHONPATH": str(self.source),
            "NUMBA_CACHE_DIR": str(self.folder / "kernels"),
            "DAR_RISK_CACHE": str(self.folder / "downloads"),
            "DAR_RISK_OFFLINE": "1",
            "PYTHONDONTWRITEBYTECODE": "",
        }
        done = subprocess.run(
            [sys.executable, "-P", *arguments],
            cwd=self.folder,
            env=os.environ | settings,
            capture_output=True,
            text=True,
        )
        if done.returncode:
            raise RuntimeError(f"The version in {self.source} failed:\n{done.stderr}")
        return done.stdout

    def command(self, *arguments: str | Path) -> str:
        """Run ``dar-risk``."""
        return self.python("-m", "dar_app.cli.main", *arguments)


def versions(folder: Path) -> tuple[Version, Version]:
    """This version and the release, which is unpacked into the folder."""
    archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, capture_output=True)
    if archive.returncode:
        sys.exit(f"The release {RELEASE} is not in this clone. Get it with git fetch --unshallow.")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extraction_filter = getattr(tarfile, "data_filter", None)  # It came in Python 3.11.4.
        files.extractall(folder / "source")
    pair = Version(ROOT, folder / "now"), Version(folder / "source", folder / "release")
    for version in pair:
        version.folder.mkdir()
        # This also writes Python's own compiled files, as an installation would have.
        place = version.python("-c", "import dar_app.cli.backtest as found; print(found.__file__)")
        if not Path(place.strip()).is_relative_to(version.source):
            raise RuntimeError(f"{place} was imported in the place of the version in {version.source}.")
    return pair
