"""A visitor who changes the measure, mends a row, or uploads another file."""

from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, settle
from tests.browser.test_pages import closes, go, main, upload
from tests.browser.test_portfolio_page import SAMPLE, type_in


def test_quantities_are_asked_about_and_nothing_covers_the_buttons_or_the_amounts(page, server):
    page.goto(f"{server}/portfolio?{SAMPLE}&held=KO:600000&held=XOM:-200000")
    page.wait_for_selector(CHART, state="attached")
    var = page.get_by_test_id("stMetricValue").first.inner_text()
    table = page.get_by_test_id("stDataFrame").first
    table.hover()
    expect(table.get_by_test_id("stElementToolbar")).to_be_hidden()
    main(page).get_by_text("Quantities", exact=True).click()
    page.get_by_role("button", name="Convert").click()
    page.wait_for_url(lambda url: "sizes=quantity" in url)
    settle(page)
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(var)
    expect(main(page)).to_contain_text("To remove a row")


def test_an_uploaded_books_warning_goes_when_it_is_mended(page, server):
    page.goto(f"{server}/portfolio?{SAMPLE}")
    name = "A very long name that would push the amounts out of the table"
    sheet = f"Ticker,Amount\nKO,900\nXOMM,-500\n{name},5\n"
    page.locator(".st-key-_positions_picker input[type=file]").set_input_files(
        {"name": "book.csv", "mimeType": "text/csv", "buffer": sheet.encode()}
    )
    expect(main(page)).to_contain_text("Did you mean XOM?")
    expect(main(page)).to_contain_text("A reload forgets this book")
    settle(page)
    scroller = page.get_by_test_id("stDataFrame").first.locator(".dvn-scroller")
    assert scroller.evaluate("box => box.scrollWidth - box.clientWidth") <= 1
    type_in(page, 1, 0, "XOM")
    expect(main(page)).not_to_contain_text("XOMM")
    settle(page)
    with page.expect_download() as download:
        main(page).get_by_test_id("stDownloadButton").get_by_role("button").first.click()
    assert dc.read_positions(download.value.path()).sizes == {"KO": 900, "XOM": -500, name: 5}


def test_a_second_file_starts_without_the_first_ones_dates_and_size(page, server):
    page.goto(
        f"{server}/model?source=File&refit=100&to=2018-06-29&k=3&chosen=k3&position=-1000&horizon=10"
    )
    upload(page, "first.csv", closes("2015-01-01", "2019-12-31"))
    expect(main(page)).to_contain_text("2018-06-29, a part of the file")
    expect(main(page)).to_contain_text("the left tail holds the asset's rises")
    go(page, "Overview")
    expect(main(page)).to_contain_text("from that for 2018-06")
    expect(main(page)).to_contain_text("A log return of")
    upload(page, "second.csv", closes("2017-01-01", "2020-12-31"))
    expect(main(page)).to_contain_text("to 2020-12-31 · DAR(1), NM-QMLE with K = 2 ·")
    assert "to=" not in page.url and "chosen" not in page.url and "refit=100" in page.url
