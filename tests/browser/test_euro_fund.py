"""A fund as it is really held, from its upload to its report, offline."""

import io

from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, settle
from tests.browser.test_pages import go, main

SHEET = """Name,Symbol,Kind,Amount,Currency,Proxy
AAPL,AAPL,security,400000,USD,
KO,KO,security,300000,USD,
NEWCO,NEWCO,security,100000,USD,
Index future,,future,-200000,USD,INDEX
Dollar cash,,cash,150000,USD,
"""


def give(page, key, name, text):
    page.locator(f".st-key-{key} input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )
    settle(page)


def test_a_euro_fund_with_a_future_cash_and_a_young_stock(page, server, tmp_path):
    stocks = dc.sample_prices()["2019":]
    prices = stocks[["AAPL", "KO"]].assign(
        NEWCO=stocks["MSFT"][-121:], INDEX=dc.sample_returns().prices
    )
    positions = dc.read_positions(io.StringIO(SHEET))
    book = dc.portfolio(prices, positions, base="EUR", fill_history=True)
    var = f"{-dc.backtest(book.pnl, refit_every=100).next_quantiles[0.025]:,.0f}"
    assert book.coverage == 1 and len(book.pnl.returns) == len(prices) - 1

    page.goto(f"{server}/portfolio?source=Portfolio&prices=File&refit=100")
    give(page, "_prices_picker", "prices.csv", prices.to_csv())
    give(page, "_positions_picker", "fund.csv", SHEET)
    expect(main(page)).to_contain_text("The history starts on")
    page.get_by_text("Currency and history").click()
    page.get_by_label("Base currency", exact=True).fill("eur")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_text("Fill young holdings' history").click()
    expect(page.get_by_test_id("stMetricValue").first).to_contain_text(var)
    expect(main(page)).to_contain_text("2.5% VaR in EUR")
    expect(main(page)).to_contain_text("not out of sample")
    for name in ("Index future", "Dollar cash", "NEWCO"):
        expect(main(page).locator("table.summed").first).to_contain_text(name)
    assert "base=EUR" in page.url and "fill_history=true" in page.url

    go(page, "Backtest")
    page.wait_for_selector(CHART, state="attached")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    download.value.save_as(report := tmp_path / "report.html")
    page.goto(report.as_uri())
    for words in (
        var,
        "EUR",
        "Index future",
        "Dollar cash",
        "not out of sample",
        "European Central Bank",
    ):
        expect(page.locator("body")).to_contain_text(words)
