"""The Monitor page, without a browser."""

import datetime
import json
import re
import threading
from html import escape

import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import dar_core as dc
from dar_app import site_folder
from dar_app.charts.monitor import history_chart, measures_of
from dar_app.charts.style import line, time_axis
from dar_app.dashboard.monitor import daily_run
from dar_app.dashboard.sources import choice
from dar_core.monitoring import calendar, example
from dar_core.monitoring import workspace as workspaces
from tests.app.test_dashboard import checked, text
from tests.small_workspace import CRASH, ODD, prices


def opened(page, **query):
    app = AppTest.from_file(str(site_folder() / "app.py"), default_timeout=300)
    app.query_params.update(query)
    return checked(app.switch_page(f"pages/{page}.py").run())


def click(app, label):
    return checked(next(button for button in app.button if button.label == label).click().run())


def states(app):
    """Each row's fund and state, in the table's order."""
    (table,) = (html.proto.body for html in app.get("html") if 'class="dar funds' in html.proto.body)
    return re.findall(r'<th scope="row">([^<]*).*?<b class="\w+">([^<]*)', table)


def traces(app, place):
    return [trace["name"] for trace in json.loads(app.get("plotly_chart")[place].proto.spec)["data"]]


def test_a_hosted_copy_never_looks_at_the_users_folder_whatever_the_link_says(monkeypatch, tmp_path):
    monkeypatch.setattr(workspaces.Workspace, "__init__", lambda *_: pytest.fail("opened a workspace"))
    query = {"source": "Fund", "fund": str(tmp_path), "workspace": str(tmp_path)}
    for page in "monitor", "portfolio", "backtest":
        assert "This copy has no workspace" in text(opened(page, **query))
    assert not opened("monitor").main.button
    app = opened("portfolio", source="Portfolio", prices="Sample", held="KO:")
    assert "Save as a fund" not in [fold.label for fold in app.expander]
    assert "Fund" not in app.segmented_control(key="source").options


def test_an_empty_workspace_adds_no_source_writes_nothing_and_makes_the_example(
    empty_space, monkeypatch
):
    monkeypatch.setattr(choice, "_ask_yahoo", lambda *_: pytest.fail("asked Yahoo"))
    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2024-01-02"))
    monkeypatch.setattr(example, "DAYS", 2)
    app = opened("monitor")
    assert "Fund" not in app.segmented_control(key="source").options
    assert not empty_space.folder.exists()
    click(app, "Make the example")
    assert sorted(name for name, _ in states(app)) == ["Growth", "Income", "Long short"]


def test_it_opens_on_the_most_urgent_fund_and_its_tightest_limit(space):
    app = opened("monitor")
    assert states(app) == [("Oil", "Breach"), ("Tech", "Quiet"), (escape(ODD), "Quiet")]
    assert "1 of 3 funds needs attention: `Oil` (breach)" in text(app)
    assert f"The VaR is {space.entry('Oil').var:,.0f}" in text(app)
    assert traces(app, 0) == ["VaR at 1%", "Limit", "Breach"]
    assert traces(checked(app.selectbox(key="limit").set_value("ES at 1%").run()), 0)[1:] == ["Limit"]
    checked(app.selectbox(key="fund").set_value(ODD).run())
    assert traces(app, 0) == ["VaR at 1%"] and app.query_params["fund"] in (ODD, [ODD])
    assert "<i>" not in "".join(html.proto.body for html in app.get("html"))


def test_the_fold_of_many_funds_says_what_is_in_it(space):
    for number in range(11):
        space.add_fund(f"New {number}", {"positions": "tech.csv"})
    assert opened("monitor").main.expander[0].label == "4 more funds (2 never run, 2 quiet)"


def test_a_link_to_a_fund_that_is_gone_says_so(space):
    app = opened("monitor", fund="Gone")
    assert "no fund `Gone`" in app.toast[0].value and app.selectbox(key="fund").value == "Oil"


def test_no_trouble_looks_quiet(space, monkeypatch):
    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2020-03-13"))
    app = opened("monitor", fund="Tech")
    assert ("Tech", "Not run since 2020-03-10") in states(app) and "not today's" in app.warning[0].value
    (space.folder / "oil.csv").unlink()
    click(app, "Run the day")
    space.add_fund("New", {"positions": "tech.csv"})
    found = dict(states(checked(app.run())))
    assert [found[name] for name in ("Oil", "Tech", "New")] == ["Failed", "Old prices", "Never run"]
    assert "The prices end on 2020-03-10" in app.error[1].value
    assert "oil.csv" in checked(app.selectbox(key="fund").set_value("Oil").run()).error[1].value
    assert "never been run" in text(checked(app.selectbox(key="fund").set_value("New").run()))


@pytest.mark.parametrize(
    ("file", "content", "said"),
    [
        ("funds.toml", '[funds.Oil]\npositions = "oil.csv"\nlimit = 1', "Did you mean `limits`?"),
        ("record.sqlite", "Not a database. " * 100, "It is damaged"),
    ],
)
def test_a_broken_workspace_is_a_message(space, file, content, said):
    (space.folder / file).write_text(content)
    for page in "monitor", "stress", "backtest":
        assert said in text(opened(page, source="Fund", fund="Oil"))


def test_it_runs_a_chosen_day_and_catches_up(space, monkeypatch):
    monkeypatch.setattr(calendar, "today", lambda: pd.Timestamp("2020-03-14"))
    prices("2020-03-13").to_csv(space.folder / "prices.csv")
    app = opened("monitor")
    app.toggle(key="_run_catch_up").set_value(True)
    checked(app.date_input(key="_run_day").set_value(datetime.date(2020, 3, 12)).run())
    assert "Ran 3 funds for 2020-03-12, and caught up 1 day" in text(click(app, "Run 2020-03-12"))
    assert list(space.history("Oil").index[-3:].day) == [10, 11, 12]
    checked(app.date_input(key="_run_day").set_value(datetime.date(2021, 1, 4)).run())
    assert "is still to come" in text(click(app, "Run 2021-01-04"))


def test_a_second_click_joins_the_run_that_is_under_way(space, monkeypatch):
    monkeypatch.setattr(daily_run.st, "session_state", {})
    go_on = threading.Event()

    def work(watch):
        go_on.wait()
        return space.run(watch=watch)

    daily_run.start(space, work)
    daily_run.start(space, work)
    assert daily_run.is_running(space)
    go_on.set()
    (run,) = daily_run.st.session_state.values()
    assert [entry.revision for entry in run.future.result().funds] == [2, 2, 2]
    assert not daily_run.is_running(space) and space.entry("Oil").revision == 2


def test_a_comment_is_kept_as_text_and_one_too_long_is_not_lost(space):
    app, said = opened("monitor", fund="Oil"), "**Price war** <script>x</script> :smile:"
    assert app.selectbox(key="_comment_day-Oil").value == CRASH and "No comment yet" in text(app)
    app.text_area[0].set_value("x" * 2001)
    assert "Shorten it" in text(click(app, "Save the comment")) and len(app.text_area[0].value) == 2001
    app.text_area[0].set_value(said)
    assert escape(said) in text(click(app, "Save the comment"))
    assert dc.Workspace().forecasts("Oil").comments == {pd.Timestamp(CRASH): said}
    assert escape(said) in text(opened("backtest", source="Fund", fund="Oil"))


def test_the_chart_marks_breaches_of_the_tighter_limit_and_late_days():
    days = pd.date_range("2024-01-01", periods=3, name="date")
    history = pd.DataFrame({"var": [1.0, 2.0, 3.0], "late": [True, False, False]}, days)
    limits = pd.concat(
        pd.DataFrame({"limit": "VaR", "figure": history["var"], "maximum": most}) for most in (9.0, 2.0)
    )
    drawn = history_chart("VaR", measures_of(history, limits)["VaR"], days[0])
    found = {trace.name: list(trace.y) for trace in drawn.data}
    assert found == {"VaR": [1, 2, 3], "Limit": [2, 2, 2], "Made late": [1], "Breach": [3]}


@pytest.mark.parametrize(("days", "ticks"), [(1, [10]), (2, [9, 10]), (8, [2, 4, 8, 10])])
def test_a_young_record_is_marked_by_days_up_to_its_last_and_one_day_is_seen(days, ticks):
    index = pd.bdate_range(end="2024-01-10", periods=days)
    assert time_axis(index)["tickvals"] == [f"2024-01-{day:02}" for day in ticks]
    assert ("markers" in line(pd.Series(1.0, index), "VaR", "red")["mode"]) == (days == 1)
    assert "tickvals" not in time_axis(pd.bdate_range(end="2024-01-10", periods=60))
