import io

import pandas as pd
import pytest
from playwright.sync_api import expect

import dar_core as dc
from benchmarks.harness import CHART, serve, settle
from benchmarks.visitors import crowd
from dar_app.dashboard.shell.router import PAGES
from dar_app.output.report import report_html
from dar_core.runs.subject import Subject

expect.set_options(timeout=120_000)
# For a moment while a chart is redrawn, there is none.
PLOT = "document.querySelector('.js-plotly-plot')?"
TRACES = f"{PLOT}.data?.map(trace => trace.name)"


def main(page):
    return page.get_by_test_id("stMain")


def go(page, name):
    page.get_by_role("link", name=name, exact=True).click()
    settle(page)


def upload(page, name, text):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/csv", "buffer": text.encode()}
    )


def hidden_widths(page):
    return page.locator(".dar-scroll").evaluate_all(
        "all => all.map(e => e.scrollWidth - e.clientWidth)"
    )


def closes(start, end):
    return dc.sample_returns(start=start, end=end).prices.rename("Close").to_csv()


@pytest.mark.parametrize("path", ["", "overview", *(name for name in PAGES if name != "monitor")])
def test_a_deep_link_works_on_a_cold_server(page, path):
    with serve() as url:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        source = "&source=Portfolio&prices=Sample" if path == "portfolio" else ""
        page.goto(f"{url}/{path}?levels=1%25&garch_refit=1000&reps=20&to=2009-12-31{source}")
        page.wait_for_selector(CHART, state="attached")
        settle(page)
        title = "Value at Risk" if path in ("", "overview") else path.title()
        expect(main(page).locator("h1")).to_have_text(title)
        expect(page.get_by_test_id("stSidebar")).to_contain_text("VaR levels")
        assert page.get_by_test_id("stException").count() == page.get_by_role("dialog").count() == 0
        assert "levels=1%25" in page.url
        assert all(request.startswith((url, "data:", "blob:")) for request in requests)


def test_offline_it_opens_on_the_sample_and_says_so(page, server, sample_run):
    page.goto(server)
    expect(main(page)).to_contain_text("bundled S&P 500 sample, which ends on 2022-12-28")
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(
        f"{-sample_run.next_quantiles[0.01]:.2%}"
    )


def test_a_level_toggle_redraws_and_survives_a_switch_and_a_reload(page, server):
    page.goto(server)
    page.wait_for_selector(CHART, state="attached")
    assert "2.5% VaR" in page.evaluate(TRACES)
    page.get_by_test_id("stSidebar").get_by_text("2.5%", exact=True).click()
    page.wait_for_function(f"{TRACES}.includes('2.5% VaR') === false")
    go(page, "Backtest")
    page.reload()
    expect(main(page).locator("thead").first.locator("th")).to_have_text(["Test", "1% VaR", "5% VaR"])


def test_a_number_typed_after_a_refused_one_reaches_the_link(page, server):
    page.goto(f"{server}/?source=Sample&to=2008-01-01&position=1e400")
    expect(page.get_by_test_id("stToast")).to_contain_text("was not used")
    settle(page)
    field = page.locator(".st-key-position input")
    field.fill("5000")
    field.press("Enter")
    page.wait_for_url(lambda url: "position=5000" in url)
    page.reload()
    expect(field).to_have_value("5,000")


def test_an_upload_survives_page_switches_and_its_forecasts_download(page, server):
    text = closes("2015-01-01", "2019-12-31")
    expected = dc.backtest(dc.read_returns(io.StringIO(text)).returns)
    page.goto(f"{server}/?source=File")
    upload(page, "fund.csv", text)
    expect(page.get_by_test_id("stMetricValue").first).to_have_text(
        f"{-expected.next_quantiles[0.01]:.2%}"
    )
    for name in ("Data", "Model", "Backtest"):
        go(page, name)
        expect(main(page)).to_contain_text("1,257 daily returns")
    with page.expect_download() as download:
        page.get_by_role("button", name="Daily forecasts").click()
    table = pd.read_csv(download.value.path())
    assert table["quantile_0.01"].to_numpy() == pytest.approx(expected.quantiles[0.01].to_numpy())


def test_a_users_text_stays_text(page, server):
    column = "![x](http://127.0.0.1:1/x) <b>$a$</b> :material/home: www.example.org"
    text = closes("2018-01-01", "2019-12-31").replace("Close", column)
    page.goto(f"{server}/data?source=File")
    upload(page, "**bold** [a](b).csv", text)
    expect(main(page)).to_contain_text("**bold** [a](b).csv")
    settle(page)
    assert main(page).inner_text().replace("\u2060", "").count(column) == 1
    assert main(page).locator("a[href]:visible, img, .katex, b, strong").count() == 0


def test_the_report_downloads_and_opens_with_no_network(page, server, tmp_path):
    name = "<img src=x onerror=alert(1)> & co.csv"
    page.goto(f"{server}/backtest?source=File&test_from=2019-01-01")
    upload(page, name, closes("2015-01-01", "2019-12-31"))
    page.wait_for_selector(CHART, state="attached")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    download.value.save_as(report := tmp_path / "report.html")
    events = []
    page.context.set_offline(True)
    page.goto("about:blank")
    page.on("request", lambda request: events.append(request.url))
    page.on("pageerror", events.append)
    page.goto(report.as_uri())
    expect(page.locator(".js-plotly-plot:has(.trace)")).to_have_count(5)
    expect(page.locator("h1")).to_have_text(f"VaR backtest: {name}")
    expect(page.locator("body")).to_contain_text("Tests from 2019-01-02 to 2019-12-31 alone")
    assert events == [report.as_uri()] and page.locator("img").count() == 0


def test_eight_visitors_at_once_each_get_their_own_answer(browser, server):
    assert crowd(browser, server, range(8), days=1000)[0] == [True] * 8


def test_the_level_compared_survives_a_reload_and_follows_the_toggles(page, server):
    page.goto(f"{server}/compare?source=Sample&against=EWMA")
    expect(main(page)).to_contain_text("worse than Pooled DAR(1) at 1%")
    main(page).get_by_role("radio", name="5%", exact=True).click()
    expect(main(page)).to_contain_text("worse than Pooled DAR(1) at 5%")
    page.reload()
    expect(main(page)).to_contain_text("worse than Pooled DAR(1) at 5%")
    page.get_by_test_id("stSidebar").get_by_text("5%", exact=True).first.click()
    expect(main(page)).to_contain_text("worse than Pooled DAR(1) at 1%")


def test_a_range_button_rescales_both_axes(page, server):
    axis = (PLOT + "._fullLayout?.{}axis.range[0]").format
    page.goto(f"{server}/?source=Sample")
    page.wait_for_selector(CHART, state="attached")
    assert page.evaluate(axis("x")) > "2021" and page.evaluate(axis("y")) > -0.15
    main(page).get_by_text("All", exact=True).click()
    page.wait_for_function(f"{axis('x')} < '2008' && {axis('y')} < -0.2")


def test_a_pages_settings_survive_a_reload_elsewhere(page, server):
    page.goto(f"{server}/compare?source=Sample&against=EWMA")
    main(page).get_by_role("radio", name="5%", exact=True).click()
    expect(main(page)).to_contain_text("at 5%")
    go(page, "Data")
    page.reload()
    expect(main(page).locator("h1")).to_have_text("Data")
    settle(page)
    go(page, "Compare")
    expect(main(page)).to_contain_text("worse than Pooled DAR(1) at 5%")
    expect(main(page).locator("table")).not_to_contain_text("GARCH")


def test_a_desks_file_goes_from_upload_to_report(page, server, tmp_path):
    pnl = (1e6 * dc.sample_returns(start="2019-01-01").returns).round().rename("P&L")
    exceptions = int((pnl < -25_000).sum())
    page.goto(f"{server}/backtest?source=Desk+VaR")
    upload(page, "desk.csv", pnl.to_frame().assign(VaR=25_000).to_csv())
    expect(main(page)).to_contain_text("does not say at which level")
    main(page).get_by_role("combobox").first.click()
    page.get_by_role("option", name="99%", exact=True).click()
    expect(main(page)).to_contain_text(f"there are {exceptions} exceptions")
    with page.expect_download() as download:
        page.get_by_role("button", name="Report").click()
    download.value.save_as(report := tmp_path / "report.html")
    page.goto(report.as_uri())
    expect(page.locator("p.verdict.bad")).to_have_count(1)
    expect(page.locator("body")).to_contain_text(f"there are {exceptions} exceptions")
    expect(page.locator(".js-plotly-plot:has(.trace)")).to_have_count(3)


def test_no_table_of_the_report_is_cut_off(page, sample_run, tmp_path):
    assessment = dc.Assessment(
        dc.Spec(rules=True), Subject(dc.sample_returns(start="2005-01-01")), sample_run
    )
    (report := tmp_path / "report.html").write_text(report_html(assessment), encoding="utf-8")
    page.goto(report.as_uri())
    hidden = hidden_widths(page)
    assert len(hidden) > 5 and not any(hidden)


def test_the_widest_tables_fit_a_phone(page, server):
    page.goto(f"{server}/data?source=Sample&against=EWMA&reps=20")
    for name, layout in (("Model", "folding"), ("Compare", "ranking"), ("Simulation", "dense")):
        go(page, name)
        page.set_viewport_size({"width": 400, "height": 900})
        page.wait_for_selector(f"table.{layout}")
        settle(page)
        assert not any(hidden_widths(page))
        page.set_viewport_size({"width": 1280, "height": 900})
