"""Typing a portfolio into the table."""

from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, settle

expect.set_options(timeout=120_000)
ROW_HEIGHT = 35


def type_in(page, row, column, text):
    """The table is a canvas, so a cell is found by its place."""
    box = page.get_by_test_id("stDataFrame").bounding_box()
    x, y = box["x"] + box["width"] * (0.35, 0.8)[column], box["y"] + ROW_HEIGHT * (row + 1.5)
    page.mouse.click(x, y)
    page.wait_for_timeout(200)
    page.keyboard.press("Enter")
    field = page.locator("#portal").locator("textarea, input")
    # Streamlit's cell editor drops its text if Enter follows the last key faster than a person types.
    field.press_sequentially(text, delay=60)
    page.wait_for_timeout(400)
    field.press("Enter")
    settle(page)


def test_a_long_and_a_short_get_their_contributions_and_a_ten_day_figure(page, server):
    page.goto(f"{server}/portfolio?from=2019-01-01&refit=50")
    page.get_by_role("button", name="Build a portfolio").click()
    page.get_by_role("button", name="Use the sample's prices").click()
    page.wait_for_selector(CHART, state="attached")
    page.get_by_role("button", name="Clear the table").click()
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("There are no positions")
    settle(page)
    for row, cells in enumerate([("XOM", "500000"), ("CVX", "-200000")]):
        for column, text in enumerate(cells):
            type_in(page, row, column, text)
    page.get_by_label("Horizon", exact=True).fill("10")
    page.keyboard.press("Enter")

    book = dc.portfolio(dc.sample_prices()["2019":], {"XOM": 500_000, "CVX": -200_000})
    run = dc.backtest(book.pnl, refit_every=50, horizon=10)
    var, hedge = f"{-run.next_quantiles[0.025]:,.0f}", book.contributions(run).loc["CVX", "shortfall"]
    for _ in range(2):
        expect(main).to_contain_text("Forecast for the 10 days after 2022-12-28")
        expect(page.get_by_test_id("stMetricValue").first).to_have_text(var)
        expect(main.locator("table.summed tr", has_text="CVX")).to_contain_text(f"−{hedge:,.0f}")
        expect(main.locator("table.summed tr", has_text="Total")).to_contain_text(var)
        page.reload()
    page.get_by_role("link", name="Overview", exact=True).click()
    expect(page.get_by_test_id("stMetricValue").nth(1)).to_have_text(var)
    expect(main).to_contain_text("replayed on the bundled sample")
