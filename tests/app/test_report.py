import json
from dataclasses import asdict

import pandas as pd
import pytest

import dar_core as dc


@pytest.mark.parametrize("model", ["dar", "extended", "historical", "ewma", "garch", "gjr"])
def test_the_files_agree_with_each_other(command, tmp_path, model):
    flags = "--model", model, "--to", "2010-12-31", "--refit-every", 250
    status, out, _ = command("backtest", *flags, "--json", "--out", tmp_path)
    results = json.loads((tmp_path / "SP-500-results.json").read_text())
    assert status == 0 and json.loads(out).items() <= results.items()

    table = pd.read_csv(tmp_path / "SP-500-forecasts.csv", index_col=0, parse_dates=True)
    report = (tmp_path / "SP-500-report.html").read_text(encoding="utf-8")
    for row in results["tests"]:
        quantiles, shortfalls = (table[f"{name}_{row['level']}"] for name in ("quantile", "shortfall"))
        again = dc.coverage_tests(
            table["return"],
            quantiles,
            row["level"],
            shortfalls=shortfalls,
            volatility=table["volatility"],
        )
        written = {key: float("nan") if value is None else value for key, value in row.items()}
        figures = asdict(again)
        assert figures.pop("basel_zone") == written.pop("basel_zone")
        assert figures == pytest.approx(written, rel=1e-9, nan_ok=True)
        assert f"{row['lr_cc']:.2f}, p " in report
    assert results["data"]["checksum"] in report and f"DAR Risk {dc.__version__}" in report
