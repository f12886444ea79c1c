"""The wheel, and the promises about imports."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).parents[1]


def python(*arguments, **options):
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_the_wheel_holds_the_dashboard_and_claims_two_names(tmp_path):
    python("-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
        names = wheel.namelist()
    assert {name.split("/")[0] for name in names if "dist-info" not in name} == {"dar_app", "dar_core"}
    assert {"dar_app/site/.streamlit/config.toml", "dar_core/market/SAMPLE_LICENSE.txt"} <= set(names)
    sources = [path for name in ("dar_app", "dar_core") for path in (ROOT / name).rglob("*.py")]
    assert {path.relative_to(ROOT).as_posix() for path in sources} <= set(names)
    # The Data page fits nothing. Any other would compile the kernels again, in their new folder.
    script = (
        "import dar_app; from streamlit.testing.v1 import AppTest;"
        "app = AppTest.from_file(str(dar_app.site_folder() / 'app.py'), default_timeout=300);"
        "app.switch_page('pages/data.py').run(); assert not app.exception;"
        "print(dar_app.site_folder(), app.title[0].value)"
    )
    installed = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    assert python("-c", script, cwd=tmp_path, env=installed).split() == [
        str(tmp_path / "site" / "dar_app" / "site"),
        "Data",
    ]


def test_the_library_imports_no_heavy_package_until_it_needs_one():
    heavy = {"streamlit", "plotly", "arch", "yfinance", "distributed", "dar_app", "scipy.stats"}
    script = "import sys, dar_core as dc; dc.backtest(dc.sample_returns().returns[:600]).tests();"
    assert not heavy & set(python("-c", script + "print(*sys.modules)", cwd=ROOT).split())
