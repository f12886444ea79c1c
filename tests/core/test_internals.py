"""The guard, and the public ways that arch and yfinance are used when it refuses."""

import importlib.util
import sys

import arch
import pytest
import yfinance

import dar_core as dc
from dar_core.basics import internals
from dar_core.market import sample
from dar_core.market.yahoo import history
from dar_core.risk.models import garch_fit
from tests.fake_yahoo import Listing, random_closes

PACKAGE = """
class Base:
    def __init__(self):
        self._held = 1

class Thing(Base):
    def _method(self): ...
"""


@pytest.fixture
def made_up(tmp_path, monkeypatch):
    """A package whose version 1.2 was checked."""
    (tmp_path / "made_up").mkdir()
    (tmp_path / "made_up" / "__init__.py").write_text('__version__ = "1.2.3"')
    (tmp_path / "made_up" / "inner.py").write_text(PACKAGE)
    (tmp_path / "made_up" / "broken.py").write_text("raise RuntimeError")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(internals.CHECKED_VERSIONS, "made_up", ("1.2",))
    yield importlib.import_module("made_up")
    for name in ("made_up", "made_up.inner"):
        sys.modules.pop(name, None)


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ({"made_up.inner": "Thing", "made_up.inner:Thing": "_method _held"}, True),
        ({"made_up.inner": "Thing", "made_up.inner:Thing": "_method _gone"}, False),
        ({"made_up.inner:Gone": "_method"}, False),
        ({"made_up.gone": "Thing"}, False),
        ({"made_up.broken": "Thing"}, False),
    ],
)
def test_every_name_must_be_there(made_up, names, expected):
    assert internals.usable(names) is expected


@pytest.mark.parametrize("version", ["1.3.0", "1.20.0", "2.2", None])
def test_nothing_is_imported_from_another_version(made_up, version):
    made_up.__version__ = version
    assert not internals.usable({"made_up.inner": "Thing"})
    assert "made_up.inner" not in sys.modules


@pytest.mark.parametrize(
    "model", [dc.GARCH(), dc.GARCH("skewt", leverage=True, autoregression=True)], ids=["plain", "rich"]
)
@pytest.mark.parametrize("change", ["a new version", "a lost name"])
def test_garch_falls_back_on_archs_own_fit(sp500, monkeypatch, model, change):
    usual = dc.backtest(sp500[600:1200], model, 500, refit_every=50)
    if change == "a new version":
        monkeypatch.setattr(arch, "__version__", "999.0.0")
    else:
        monkeypatch.delattr(arch.univariate, "recursions")
    anew = importlib.util.module_from_spec(garch_fit.__spec__)
    garch_fit.__spec__.loader.exec_module(anew)
    monkeypatch.setitem(sys.modules, garch_fit.__name__, anew)
    monkeypatch.delattr(anew, "_quick_fit")
    plain = dc.backtest(sp500[600:1200], model, 500, refit_every=50)
    assert plain.quantiles.to_numpy() == pytest.approx(usual.quantiles.to_numpy(), rel=1e-6)
    assert plain.next_params.to_dict() == pytest.approx(usual.next_params.to_dict(), rel=1e-6)


@pytest.mark.parametrize("change", ["a new version", "a moved file"])
def test_the_sample_with_ranges_falls_back_on_archs_own_loader(monkeypatch, change):
    usual = dc.sample_returns(ranges=True)
    if change == "a new version":
        monkeypatch.setattr(arch, "__version__", "999.0.0")
    else:
        monkeypatch.setattr(sample, "find_spec", lambda _: importlib.util.find_spec("json"))
    assert sample._archs_file() is None
    plain = dc.sample_returns(ranges=True)
    assert plain.prices.equals(usual.prices) and plain.ranges.equals(usual.ranges)
    monkeypatch.setitem(sys.modules, "arch.data", None)
    with pytest.raises(dc.DataError, match="Install arch again"):
        dc.sample_returns(ranges=True)


def test_a_new_yfinance_fetches_and_retries_through_a_session_of_ours(yahoo, monkeypatch, request):
    ours = type(yahoo)({"AAA": Listing(random_closes())})
    monkeypatch.setattr(yfinance, "__version__", "999.0.0")
    monkeypatch.setattr(yfinance.base, "new_session", iter([ours]).__next__)
    request.addfinalizer(history._our_session.cache_clear)
    ours.fault = 503, "<html>"
    with pytest.raises(dc.DataError, match="HTTP 503"):
        dc.fetch_returns("AAA")
    ours.fault = None
    assert len(dc.fetch_returns("AAA").prices) == 60
    assert not yahoo.asked
