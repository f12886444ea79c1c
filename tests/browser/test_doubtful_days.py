"""A visitor uploads a file with a bad close, and leaves it out."""

import pandas as pd
from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import settle
from tests.browser.test_pages import go, main, upload

CLOSES = dc.sample_prices().loc["2019":, "KO"].rename("Close")
DAY = pd.Timestamp("2022-12-22")


def test_a_bad_close_is_left_out_by_one_click_and_stands_in_the_report(page, server):
    clean = dc.backtest(
        dc.read_returns(CLOSES.drop(DAY).to_csv().encode()), dc.PooledDAR(), refit_every=100
    )
    clean_var, var = f"{-clean.next_quantiles[0.01]:.2%}", page.get_by_test_id("stMetricValue").first
    bad = CLOSES.mask(CLOSES.index == DAY, CLOSES * 1.5).to_csv()
    page.goto(f"{server}/?source=File&refit=100&model=Pooled+DAR")
    upload(page, "bad.csv", bad)
    expect(main(page)).to_contain_text(f"the next 1% VaR would be {clean_var} instead of")
    expect(main(page)).not_to_contain_text("passes")
    expect(var).not_to_have_text(clean_var)
    settle(page)
    page.get_by_role("button", name="Leave out that day").click()
    expect(var).to_have_text(clean_var)
    expect(main(page)).to_contain_text("With 2022-12-22 left out")
    assert "without=2022-12-22" in page.url

    go(page, "Backtest")
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    report = download.value.path().read_text(encoding="utf-8")
    assert (
        "With 2022-12-22 left out" in report and "bridged: 2022-12-22" in report and clean_var in report
    )

    page.reload()
    upload(page, "bad.csv", bad)
    expect(main(page)).to_contain_text("With 2022-12-22 left out")
    upload(page, "other.csv", CLOSES.to_csv())
    expect(main(page)).to_contain_text("other.csv")
    expect(main(page)).not_to_contain_text("left out")
