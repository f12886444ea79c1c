"""Files that the releases wrote from made-up prices still open whole, and mean the same."""

import json
import re
import shutil

import numpy as np
import pytest

import dar_core as dc

from . import added_0_2, added_0_4, added_0_5, surface
from .surface import RELEASED, table

BOOK = RELEASED / "book"
STEMS = list(table(BOOK / "summary.csv")["files"])

# Wording, the version, the verdict, digests, and the tests of ES and of the first failure may change.
FREE = re.compile(
    r"^(version|verdict|message|description|reading|notes|warnings|warning_count|run)$"
    r"|tuff|z2|mcneil_frey|fz_loss"
)
SHORTFALL = re.compile(r"^(shortfall|es)(_[\d.]+)?$")


def assert_kept(released, today, name=""):
    if FREE.search(name):
        return
    if isinstance(released, dict):
        for key, value in released.items():
            assert key in today
            assert_kept(value, today[key], key)
    elif isinstance(released, list):
        assert len(today) == len(released), name
        for was, now in zip(released, today, strict=True):
            assert_kept(was, now, name)
    elif isinstance(released, float) and SHORTFALL.match(name):
        # The boundary day's fractional weight can only deepen a shortfall.
        assert 0.999 < today / released < 1.15, name
    elif isinstance(released, float):
        assert today == pytest.approx(released, rel=1e-3, abs=1e-9, nan_ok=True), name
    else:
        assert today == released, name


def assert_table_kept(name, folder, worded=()):
    released, today = table(BOOK / name), table(folder / name)
    assert list(today)[: released.shape[1]] == list(released)
    assert_kept(released.drop(columns=list(worded)).to_dict("list"), today.to_dict("list"))


def assert_series_kept(stem, folder):
    assert_table_kept(f"{stem}-forecasts.csv", folder)
    released, today = (json.loads((f / f"{stem}-results.json").read_bytes()) for f in (BOOK, folder))
    assert_kept(released, today)


@pytest.mark.parametrize("folder", [RELEASED, added_0_2.FOLDER], ids=["format 1", "format 2"])
def test_a_saved_download_is_used_offline(tmp_path, monkeypatch, folder):
    monkeypatch.setenv("DAR_RISK_OFFLINE", "1")
    monkeypatch.setenv("DAR_RISK_CACHE", str(shutil.copytree(folder / "cache", tmp_path / "saved")))
    data, prices = dc.fetch_returns(surface.TICKER), table(surface.PRICES)
    assert list(data.prices.index.strftime("%Y-%m-%d")) == list(prices["Date"])
    np.testing.assert_allclose(data.returns, np.diff(np.log(prices["Alpha"])), atol=1e-12)
    if folder == added_0_2.FOLDER:
        expected = np.log(added_0_2.sides(prices["Alpha"])[1:]) + data.returns.to_numpy()[:, None]
        np.testing.assert_allclose(data.ranges[["high", "low"]], expected, atol=1e-12)
        assert data.currency == "EUR"


@pytest.mark.parametrize("state", ["new", "finished", "killed"])
def test_a_book_gives_the_released_figures(tmp_path, state):
    folder = tmp_path / "book"
    if state != "new":
        shutil.copytree(BOOK, folder)
    if state == "killed":
        (folder / "summary.csv").unlink()
        (folder / f"{STEMS[-1]}-results.json").unlink()
    assert surface.command(*surface.BOOK, "--out", folder)[0] == 0
    assert_table_kept("summary.csv", folder, worded=["model"])
    for stem in STEMS:
        assert_series_kept(stem, folder)


def test_one_series_writes_the_released_files(tmp_path):
    assert surface.command(*surface.ONE, "--out", tmp_path)[0] == 0
    assert_series_kept(STEMS[0], tmp_path)
    assert (tmp_path / f"{STEMS[0]}-report.html").is_file()
    assert (tmp_path / "summary.csv").is_file()


def test_released_forecasts_read_back_to_the_released_tests():
    days = table(BOOK / f"{STEMS[0]}-forecasts.csv")
    for released in json.loads((BOOK / f"{STEMS[0]}-results.json").read_bytes())["tests"]:
        level = released["level"]
        tests = dc.coverage_tests(
            days["return"],
            days[f"quantile_{level:g}"],
            level,
            shortfalls=days[f"shortfall_{level:g}"],
            volatility=days["volatility"],
        )
        figures = {name: value for name, value in released.items() if isinstance(value, int | float)}
        assert_kept(figures, {name: getattr(tests, name) for name in figures})


def test_a_short_calibrated_run_writes_the_released_files_and_they_read_back(tmp_path):
    stored = added_0_2.FORECASTS
    assert surface.command(*added_0_2.SHORT, "--out", tmp_path)[0] == 0
    assert_kept(table(stored).to_dict("list"), table(tmp_path / stored.name).to_dict("list"))
    name = stored.name.replace("forecasts.csv", "results.json")
    released, today = (json.loads((folder / name).read_bytes()) for folder in (stored.parent, tmp_path))
    assert_kept(released, today)
    (forecasts,) = dc.read_forecasts(stored)
    assert forecasts.horizon == 2
    for name in ("exceptions", "p_pof", "p_cc", "quantile_loss"):
        assert list(forecasts.tests()[name]) == pytest.approx([row[name] for row in released["tests"]])


def test_a_saved_spec_opens_and_runs_to_the_released_figure():
    spec = dc.Spec.from_json((RELEASED / "0.3.0" / "spec.json").read_bytes())
    sheet = spec.source.positions
    assert (spec.model, spec.horizon, spec.rules) == (dc.DAR(2, max_alpha=1.5), 2, True)
    assert sheet.sizes == {"KO": 600, "XOM": -200} and sheet.notes[0].code == "measure"
    assert list(sheet.rows["Sector"]) == ["Drinks", "Oil"] and spec.trades == (("JPM", 100),)
    assert dc.run(spec).next_forecast.at[0.01, "quantile"] == pytest.approx(-25.5984, rel=1e-3)


def test_a_spec_of_0_4_runs_to_the_released_figure():
    spec = dc.Spec.from_json(added_0_4.SPEC.read_bytes())
    assert spec.source.positions.sizes == {"KO": 600, "XOM": -200} and spec.shocks == ("KO -10%",)
    figure = dc.run(spec).next_forecast.at[0.01, "quantile"]
    assert figure == pytest.approx(added_0_4.figures()["spec"], rel=1e-3)


def test_a_spec_of_0_5_with_derivatives_runs_to_the_released_figures():
    released = json.loads(added_0_5.FIGURES.read_text(encoding="utf-8"))
    found = dc.run(dc.Spec.from_json(added_0_5.SPEC.read_bytes()))
    figures = {
        "before": found.effect.before.at[0.01, "quantile"],
        "after": found.effect.after.at[0.01, "quantile"],
        "value": found.book.value,
    }
    assert figures == pytest.approx(released, rel=1e-9)
