"""What we import is declared and pinned, and on the pinned versions every shortcut is taken."""

import ast
import sys
import tomllib
from importlib import metadata
from pathlib import Path

import pytest
import yfinance
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from starlette.formparsers import MultiPartParser

from dar_app.dashboard.sources.upload_memory import keep_uploads_in_memory
from dar_core.basics.internals import usable
from dar_core.market import sample
from dar_core.market.yahoo import history
from dar_core.readers.grid import old_workbook
from dar_core.readers.grid.limits import MAX_BYTES
from dar_core.risk.models import garch_fit
from dar_core.runtime.kernel_linking import takes_shortcuts

ROOT = Path(__file__).parents[1]
OURS = {"app", "benchmarks", "dar_app", "dar_core", "pages", "tests", "tools"}
INSTALLED_AS = {"currency_converter": "CurrencyConverter"}


def listed(name):
    lines = (ROOT / name).read_text(encoding="utf-8").splitlines()
    return [Requirement(line) for line in lines if line and not line.startswith("#")]


def names(requirements):
    return {canonicalize_name(requirement.name) for requirement in requirements}


PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS = {name: [*map(Requirement, lines)] for name, lines in PROJECT["optional-dependencies"].items()}
FOR_USERS = listed("requirements.txt") + EXTRAS["cluster"]
FOR_DEVELOPERS = FOR_USERS + EXTRAS["dev"]
CONSTRAINTS = listed("constraints.txt")


def imported(patterns):
    for path in (path for pattern in patterns for path in ROOT.glob(pattern)):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


@pytest.mark.parametrize(
    ("patterns", "declared"),
    [
        (["app.py", "dar_*/**/*.py", "pages/**/*.py"], FOR_USERS),
        (["benchmarks/**/*.py", "tests/**/*.py"], FOR_DEVELOPERS),
    ],
    ids=["source", "tests and benchmarks"],
)
def test_every_imported_package_is_declared(patterns, declared):
    packages = set(imported(patterns)) - OURS - sys.stdlib_module_names
    packages = {INSTALLED_AS.get(name, name) for name in packages}
    assert "numpy" in packages
    assert set(map(canonicalize_name, packages)) - names(declared) == set()


def test_every_declared_package_is_pinned_to_a_version_that_it_allows():
    assert names(FOR_DEVELOPERS) - names(CONSTRAINTS) == set()
    for pin in CONSTRAINTS:
        (exactly,) = pin.specifier
        assert exactly.operator == "=="
        assert all(
            exactly.version in each.specifier for each in FOR_DEVELOPERS if each.name == pin.name
        )


def needs_pinned(*packages):
    pins = {pin.name: pin.specifier for pin in CONSTRAINTS if not pin.marker or pin.marker.evaluate()}
    pinned = all(name in pins and metadata.version(name) in pins[name] for name in packages)
    return pytest.mark.skipif(not pinned, reason=f"needs the pinned {' and '.join(packages)}")


@needs_pinned("numba", "llvmlite")
def test_numbas_shortcuts_are_on():
    assert takes_shortcuts()


@needs_pinned("arch")
def test_archs_shortcuts_are_on():
    assert garch_fit.Volatility is garch_fit._QuickVolatility
    assert sample._archs_file() is not None


@needs_pinned("yfinance")
def test_yfinances_own_session_is_used(yahoo):
    assert history._session_in_use(yfinance) is yahoo


@needs_pinned("xlrd")
def test_xlrds_sectors_are_checked():
    assert usable(old_workbook._INTERNALS)


@needs_pinned("starlette")
def test_starlettes_limit_is_raised(monkeypatch):
    monkeypatch.setattr(MultiPartParser, "spool_max_size", 1)
    keep_uploads_in_memory()
    assert MultiPartParser.spool_max_size > MAX_BYTES
