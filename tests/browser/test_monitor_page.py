"""A morning at the Monitor page, in a browser."""

from html import escape
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from benchmarks.harness import serve, settle
from tests import small_workspace
from tests.browser.test_pages import go, hidden_widths, main
from tests.small_workspace import ODD

expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def space(browser, tmp_path_factory):
    return small_workspace.make(tmp_path_factory.mktemp("workspace"))


@pytest.fixture(scope="module")
def server(space):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DAR_RISK_WORKSPACE", str(space.folder))
        with serve() as url:
            yield url


def press(page, name):
    page.get_by_role("button", name=name).first.click()
    settle(page)


def downloaded(page, name):
    with page.expect_download() as download:
        page.get_by_role("button", name=name).first.click()
    return Path(download.value.path()).read_text(encoding="utf-8")


def test_a_comment_reaches_the_report_and_a_reload_keeps_the_fund(page, server, space):
    page.goto(f"{server}/monitor")
    settle(page)
    expect(page.get_by_role("link", name="Simulation", exact=True)).to_be_visible()
    assert "Morning sheet, 2020-03-10" in downloaded(page, "Morning sheet")
    page.get_by_text("Write a comment").click()
    page.get_by_role("textbox", name="Comment").fill(ODD)
    press(page, "Save the comment")
    expect(main(page).locator("table.commented")).to_contain_text(ODD)
    press(page, "Open in Backtest")
    page.reload()
    settle(page)
    assert escape(ODD) in downloaded(page, "Report")
    with page.expect_download() as download:
        page.get_by_role("button", name="Results").click()
    assert download.value.suggested_filename.count("Oil") == 1
    go(page, "Portfolio")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(f"{space.entry('Oil').var:,.0f}")


def test_a_book_is_saved_and_run_and_outlives_a_look_at_its_fund(page, server, space):
    page.goto(
        f"{server}/portfolio?source=Portfolio&prices=Sample&from=2021-06-01&refit=200&held=KO:900"
    )
    settle(page)
    own = page.get_by_test_id("stMetricValue").first.inner_text()
    page.get_by_text("Save as a fund").click()
    page.get_by_role("textbox", name="The fund's name").fill("Drinks")
    page.get_by_role("textbox", name="At most").fill("5")
    press(page, "Save the fund")
    press(page, "Go to Monitor")
    page.get_by_role("button", name="Run the day").click()
    expect(main(page)).to_contain_text("Ran 4 funds")
    expect(main(page)).to_contain_text("VaR at 1% is over its limit")
    assert space.entry("Drinks").limits[0].maximum == 5
    press(page, "Open in Portfolio")
    page.reload()
    expect(main(page)).to_contain_text("Fund Drinks: its positions")
    press(page, "Leave the fund")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(own)


def test_on_a_phone_a_row_opens_its_fund_whose_name_stays_text(page, server):
    page.set_viewport_size({"width": 400, "height": 900})
    page.goto(f"{server}/monitor")
    settle(page)
    main(page).locator("table.funds tr", has_text=ODD).click()
    expect(main(page)).to_contain_text("This fund has no limit")
    assert parse_qs(urlsplit(page.url).query)["fund"] == [ODD]
    assert not any(hidden_widths(page)) and not main(page).locator("img, table a").count()
