"""Typing a portfolio into the table."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, settle

expect.set_options(timeout=120_000)
ROW_HEIGHT = 35
SAMPLE = "source=Portfolio&prices=Sample&from=2021-01-01&refit=200"


def type_in(page, row, column, text, across=None):
    """The table is a canvas, so a cell is found by its place."""
    box = page.get_by_test_id("stDataFrame").bounding_box()
    x, y = (
        box["x"] + (across or box["width"] * (0.35, 0.8)[column]),
        box["y"] + ROW_HEIGHT * (row + 1.5),
    )
    page.mouse.click(x, y)
    type_in_chosen_cell(page, text)


def type_in_chosen_cell(page, text):
    page.wait_for_timeout(400)
    field = page.locator("#portal").locator("textarea, input")
    if not field.count():  # A click on the cell that was chosen already has opened it.
        page.keyboard.press("Enter")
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
    run = dc.backtest(book.pnl, dc.PooledDAR(), refit_every=50, calibrate=True, horizon=10)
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


def held(page):
    return parse_qs(urlsplit(page.url).query).get("held")


def choose_source(page, name):
    page.locator(".st-key-source").get_by_text(name, exact=True).click()
    settle(page)


def test_amounts_are_typed_as_people_type_them_and_outlast_another_source(page, server):
    page.goto(f"{server}/portfolio?{SAMPLE}")
    page.wait_for_selector(CHART, state="attached")
    for row, text in enumerate(["800,000", "400k", "(200,000)"]):
        type_in(page, row, 1, text)
    expect(page.get_by_test_id("stMain")).to_contain_text("400k as 400,000; (200,000) as -200,000")
    choose_source(page, "Sample")
    choose_source(page, "Portfolio")
    type_in(page, 3, 1, "lots")
    expect(page.get_by_test_id("stMain")).to_contain_text("lots cannot be read as a size")
    assert held(page) == ["AAPL:800000", "JPM:400000", "JNJ:-200000", "MSFT:"]


def test_a_german_browser_gets_its_own_marks(browser, server):
    with browser.new_context(viewport={"width": 1280, "height": 1000}, locale="de-DE") as context:
        page = context.new_page()
        page.goto(f"{server}/portfolio?{SAMPLE}&held=KO:5")
        page.wait_for_selector(CHART, state="attached", timeout=120_000)
        type_in(page, 0, 1, "600.000")
        assert held(page) == ["KO:600000"]
        choose_source(page, "Sample")
        expect(page.locator(".st-key-position input")).to_have_value("1.000.000")


def test_a_twelfth_row_and_a_removed_one_lose_no_other(page, server):
    rows = [f"{name}:{size}" for size, name in enumerate(["KO", "XOM", "JPM"] * 4, 1)][:11]
    page.goto(f"{server}/portfolio?{SAMPLE}" + "".join(f"&held={row}" for row in rows))
    page.wait_for_selector(CHART, state="attached")
    type_in(page, 0, 1, "77")
    box = page.get_by_test_id("stDataFrame").bounding_box()
    page.mouse.move(box["x"] + 90, box["y"] + 100)
    page.mouse.wheel(0, 1000)
    page.wait_for_timeout(400)
    page.mouse.click(box["x"] + 90, box["y"] + box["height"] - ROW_HEIGHT / 2)  # It adds a row.
    settle(page)
    type_in_chosen_cell(page, "CVX")
    assert held(page) == ["KO:77", *rows[1:], "CVX:"]
    page.mouse.move(box["x"] + 90, box["y"] + 100)
    page.mouse.wheel(0, -1000)
    page.wait_for_timeout(400)
    page.mouse.click(box["x"] + 15, box["y"] + ROW_HEIGHT * 2.5)
    page.wait_for_timeout(200)
    page.keyboard.press("Delete")
    settle(page)
    assert held(page) == ["KO:77", *rows[2:], "CVX:"]


def test_a_symbol_is_corrected_on_the_data_page(page, server):
    page.goto(f"{server}/data?{SAMPLE}")
    sheet = b"Ticker,Amount\nKO,900\nEXXON,-300\n"
    page.locator("input[type=file]").first.set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": sheet}
    )
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("cover 75.0% of the portfolio")
    settle(page)
    type_in(page, 1, 0, "xom", across=240)
    expect(main).to_contain_text("Portfolio of 2 positions")
    expect(main).not_to_contain_text("Left out of the portfolio")
