import json

import pytest

import dar_core as dc


def test_fit_prints_the_librarys_fit(command):
    fit = dc.DAR(2).fit(dc.sample_returns(start="2005"))
    status, out, err = command("fit", "--order", 2)
    assert status == 0 and out.startswith(fit.summary() + "\n") and "bundled sample" in err
    assert (
        json.loads(command("fit", "--order", 2, "--json")[1])["fit"]["params"] == fit.params.to_dict()
    )


def test_backtest_prints_the_librarys_tests(command, sample_run):
    status, out, _ = command("backtest", "--start", "2007-01-03")
    assert status == 0 and "4,026 forecasts" in out and "56 (40.3)" in out and "6.93" in out
    results = json.loads(command("backtest", "--json")[1])
    assert [row["lr_cc"] for row in results["tests"]] == sample_run.tests()["lr_cc"].tolist()
    assert [row["quantile"] for row in results["next"]] == sample_run.next_quantiles.tolist()


def test_study_prints_ours_beside_the_papers(command):
    flags = "--replications", 2, "--jobs", 1, "--laws", "t(2.5)", "normal mixture(2)"
    status, out, _ = command("study", "--tables", 1, 5, 6, *flags)
    assert status == 0
    assert all(text in out for text in ("Table 1", "0.1081", "MC error", "Djump", "did not converge"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("fit missing.csv", "missing.csv"),
        ("fit --order 0", "order"),
        ("fit --ticker AAPL", "DAR_RISK_OFFLINE is set. Without Yahoo, name a file"),
        ("fit --unit percent", "Name the file"),
        ("fit --from yesterday-ish", "not a date"),
        ("backtest --start 01/02/2010", "YYYY-MM-DD"),
        ("backtest --to 01.02.2010", "YYYY-MM-DD"),
        ("backtest --model ewma --order 2", "are for DAR"),
        ("backtest --reports", "--out"),
        ("backtest --start 2050-01-01", "after the last return"),
        ("backtest --levels 0.99", "use 0.01"),
        ("backtest --jobs 0", "at least 1"),
        ("study --laws cauchy", "Choose from"),
        ("app --port 70000", "65535"),
        ("forecast", "invalid choice"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, arguments, cause):
    status, out, err = command(*arguments.split())
    assert (status, out, err.count("\n")) == (2, "", 1) and cause in err
