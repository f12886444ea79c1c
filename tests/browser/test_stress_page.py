"""From a hedge to what it saves in a crisis, and on to the report."""

from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, settle

expect.set_options(timeout=120_000)
BOOK = "source=Portfolio&prices=Sample&held=XOM:500000&held=KO:300000&from=2019-01-01&refit=500"


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    expect(page.get_by_test_id("stMain").locator("h1")).to_have_text(name)
    page.wait_for_selector(CHART, state="attached")
    settle(page)


def test_a_crisis_is_read_before_and_after_a_hedge_and_both_are_in_the_report(page, server, tmp_path):
    prices = dc.sample_prices()["2019":]
    moves = prices.loc["2020-03-23"] / prices.loc["2020-02-19"] - 1
    hedge = dc.portfolio(prices, {"XOM": 500_000, "KO": 300_000}).best_hedge("CVX")
    before = -(500_000 * moves["XOM"] + 300_000 * moves["KO"])
    losses = [f"{loss:,.0f}".replace("-", "−") for loss in (before, before - hedge * moves["CVX"])]

    page.goto(f"{server}/portfolio?{BOOK}")
    page.wait_for_selector(CHART, state="attached")
    settle(page)
    page.get_by_label("Instrument").fill("CVX")
    page.get_by_role("button", name="Best hedge").first.click()
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text(f"is to sell {-hedge:,.0f}")

    go(page, "Stress")
    expect(main).to_contain_text(f"is Covid, 2020-02-19 to 2020-03-23: a loss of {losses[0]}")
    expect(main.locator("tr", has_text="Covid").locator("td")).to_contain_text(losses)
    page.get_by_role("textbox", name="Shocks").fill("XOM -10%, KO -10%, CVX -10%")
    page.keyboard.press("Control+Enter")
    shocked = f"a loss of 80,000, and after the trades a loss of {80_000 + hedge / 10:,.0f}"
    expect(main).to_contain_text(shocked)
    settle(page)
    page.reload()
    expect(main).to_contain_text(shocked)

    go(page, "Backtest")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    download.value.save_as(report := tmp_path / "report.html")
    page.goto(report.as_uri())
    expect(page.locator("tr", has_text="Covid").locator("td")).to_contain_text(losses)
    for words in shocked, f"selling {-hedge:,.0f} of “CVX”":
        expect(page.locator("body")).to_contain_text(words)


def test_a_file_of_shocks_goes_into_the_link(page, server):
    page.goto(f"{server}/stress?source=Sample&from=2019-01-01&refit=500")
    page.get_by_role("button", name="Read a file of shocks").click()
    file = {"name": "shocks.txt", "mimeType": "text/plain", "buffer": b"Crash:\nS&P 500 -25%\n"}
    page.locator("input[type=file]").set_input_files(file)
    expect(page.get_by_test_id("stMain")).to_contain_text("Crash: a loss of 250,000")
    assert "shock=Crash" in page.url
