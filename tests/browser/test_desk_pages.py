"""A desk's file on the pages."""

import numpy as np
import pandas as pd
from playwright.sync_api import expect

from benchmarks.harness import settle

expect.set_options(timeout=120_000)
DAYS = pd.bdate_range("2019-03-01", periods=600, name="Date")
PNL = (1e4 * np.random.default_rng(2).standard_normal(600)).round()


def upload(page, address, table):
    page.goto(address)
    file = {"name": "desk.csv", "mimeType": "text/csv", "buffer": table.to_csv().encode()}
    page.locator("input[type=file]").set_input_files(file)
    return page.get_by_test_id("stMain")


def answer(page, label, text):
    expect(field := page.get_by_test_id("stMain").get_by_role("combobox", name=label)).to_be_visible()
    settle(page)
    field.click()
    field.press_sequentially(text)
    page.get_by_role("option", name=text).first.click()


def report_name(page):
    settle(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    return download.value.suggested_filename


def test_both_pnls_are_counted_in_the_test_period(page, server):
    quiet = PNL.clip(-19e3)
    table = pd.DataFrame(
        {"Hypo P&L": quiet, "Actual P&L": quiet, "VaR 99": 23e3, "VaR 97.5": 2e4}, DAYS
    )
    table.loc[DAYS[300:365:5], "Actual P&L"] = table.loc[DAYS[320], "Hypo P&L"] = -3e4
    table.loc[DAYS[:450], "VaR 97.5"] = table.loc[DAYS[-1], "VaR 97.5"] = np.nan
    table.loc[DAYS[320], "Comment"] = "Gilts fell"
    main = upload(page, f"{server}/backtest?source=Desk+VaR&rules=true&test_to={DAYS[400]:%F}", table)
    answer(page, "Column of the outcome", "Hypo P&L")
    cells = main.locator("tr", has_text="FRTB desk").locator("td")
    expect(cells).to_contain_text(["1% VaR", "13", "1", "13in 250 days", "12", "Over"])
    expect(main).to_contain_text(f"Counted from {DAYS[151]:%F} to {DAYS[400]:%F}")
    expect(main.locator("table.commented").first).to_contain_text("Gilts fell")
    first = report_name(page)
    page.get_by_text("Show the supervisors' counts").click()
    expect(main).not_to_contain_text("Counted from")
    assert report_name(page) != first
    page.get_by_role("link", name="Overview", exact=True).click()
    expect(page.get_by_test_id("stMetricValue")).to_have_text(["23,000", "Blank"])


def test_any_level_can_be_typed(page, server):
    table = pd.DataFrame({"P&L": PNL, "VaR": 26e3}, DAYS)
    main = upload(page, f"{server}/backtest?source=Desk+VaR", table)
    answer(page, "Level of the VaR", "99.6")
    expect(main.locator("table.dar").first).to_contain_text("0.4% VaR")


def test_compare_speaks_of_the_files_best_and_marks_the_chosen(page, server):
    columns = {"Wide VaR 99": 6e4, "Wide ES 99": 7e4, "Fair VaR 99": 23e3, "Fair ES 99": 6e5}
    table = pd.DataFrame({"P&L": PNL, **columns}, DAYS)
    main = upload(page, f"{server}/compare?source=Desk+VaR&against=ewma&refit=300", table)
    expect(main).to_contain_text("Fair, the best of the file's 2")
    names = main.locator("table.ranking tbody th")
    expect(names.last).to_contain_text("Widechosen")
    settle(page)
    main.get_by_text("FZ", exact=True).click()
    expect(names.last).to_contain_text("Fair")
