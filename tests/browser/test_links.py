"""Settings stay in the link, whatever the visitor does next."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from benchmarks.harness import CHART, serve, settle
from dar_app.output.csv_files import forecasts_template_csv
from tests.browser.test_pages import go, main, upload


def query(page):
    return parse_qs(urlsplit(page.url).query)


def test_three_desk_files_in_turn_leave_the_settings_in_the_link(page, server):
    page.goto(f"{server}/backtest?source=Desk+VaR&model=Extended+DAR&size=10%25&refit=50&rules=true")
    wanted, rows = query(page), forecasts_template_csv().splitlines()
    for days in (400, 500, 600):
        upload(page, f"desk{days}.csv", "\n".join(rows[: days + 1]))
        expect(main(page)).to_contain_text(f"{days} forecasts")
    settle(page)
    assert query(page) == wanted


def test_a_click_before_the_sidebar_has_loaded_loses_nothing(page):
    with serve() as url:
        page.goto(f"{url}/?source=Sample&to=2009-12-31&position=5000&k=3&es=true")
        wanted = query(page)
        page.get_by_role("link", name="Data", exact=True).click()
        expect(main(page).locator("h1")).to_have_text("Data")
        settle(page)
        assert query(page) == wanted
        expect(page.locator(".st-key-position input")).to_have_value("5,000")
        expect(main(page)).to_contain_text("to 2009-12-31")


def test_a_reload_keeps_the_garch_that_is_drawn_beside(page, server):
    page.goto(f"{server}/compare?source=Sample&to=2008-12-31&garch_refit=1000&rival=GARCH+t")
    for _ in range(2):
        expect(page.locator(".st-key-rival input")).to_have_value("GARCH t")
        settle(page)
        assert query(page)["rival"] == ["GARCH t"]
        page.reload()


def test_back_leads_to_the_page_before_and_not_through_each_setting(page, server):
    page.goto(f"{server}/data?source=Sample&to=2008-12-31")
    page.wait_for_selector(CHART, state="attached")
    go(page, "Model")
    page.get_by_text("Calibrate", exact=True).click()
    page.wait_for_url(lambda url: "calibrate=true" in url)
    page.go_back()
    expect(main(page).locator("h1")).to_have_text("Data")
    settle(page)
    assert query(page) == {"source": ["Sample"], "to": ["2008-12-31"], "calibrate": ["true"]}
