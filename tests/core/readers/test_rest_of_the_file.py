"""A reading is held against the other columns of its file."""

import numpy as np
import pandas as pd
import pytest

import dar_core as dc

DAYS = pd.bdate_range("2021-01-04", periods=600, name="Date")
MOVES = pd.Series(0.0008 + 0.008 * np.random.default_rng(3).standard_t(5, 600), DAYS, name="Return")
CLOSES = (50 * (1 + MOVES).cumprod()).rename("Close")
LOG_RETURNS = np.log1p(MOVES).iloc[1:]
MONTHS = pd.date_range("2005-01-31", periods=120, freq="ME", name="Date")
DAY = DAYS[-10]


def read(table, **options):
    return dc.read_returns(table.to_csv().encode(), **options)


def question(table, **options):
    with pytest.raises(dc.ChoiceNeeded) as caught:
        read(table, **options)
    return caught.value


def codes(data):
    return [note.code for note in data.warnings]


def beside_closes(returns, closes=CLOSES):
    return closes.round(2).to_frame().assign(Return=returns)


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
@pytest.mark.parametrize(
    "table",
    [
        beside_closes(MOVES.round(4)),
        beside_closes(np.log1p(MOVES)),
        beside_closes(MOVES + 0.03 * (np.arange(600) % 120 == 7)),
        beside_closes(MOVES, CLOSES.where(DAYS < DAY, CLOSES / 4)),
        beside_closes(MOVES, CLOSES.mask(DAYS == DAY)),
        pd.DataFrame({"Benchmark Close": CLOSES, "Fund Return": MOVES[::-1].to_numpy()}),
    ],
    ids=["rounded", "log", "dividends", "split", "blank close", "another series"],
)
def test_returns_that_fit_their_closes_stay_quiet(table, order):
    assert not read(table[::order], column=table.columns[-1]).warnings


def test_the_closes_settle_a_unit_that_the_size_leaves_open():
    returns = MOVES / 10
    data = read((50 * (1 + returns).cumprod()).rename("Close").to_frame().assign(Return=100 * returns))
    np.testing.assert_allclose(data.returns, returns)
    assert question(100 * returns).option == "unit" and not data.warnings


@pytest.mark.parametrize(
    ("returns", "words"),
    [
        (-MOVES, "opposite sign"),
        (CLOSES / CLOSES.shift(-1) - 1, "backwards"),
        (MOVES.mask(DAYS == DAY, 0.0), "miss its moves"),
    ],
)
def test_a_file_that_contradicts_itself_asks_which_column_to_believe(returns, words):
    closes = CLOSES.where(DAYS < DAY, CLOSES * 0.85) if "miss" in words else CLOSES
    asked = question(table := beside_closes(returns, closes))
    assert words in str(asked) and (asked.option, asked.choices) == ("column", ("Close", "Return"))
    assert codes(read(table, column="Return")) == ["columns-disagree"]


def test_one_return_that_the_closes_deny_is_named_and_can_be_left_out():
    data = read(beside_closes(MOVES.mask(DAYS == DAY, -0.07)))
    (warning,) = data.warnings
    assert warning.days == (f"{DAY:%F}",) and "“Close”" in warning
    assert not data.without(warning.days).warnings


@pytest.mark.parametrize("other", ["Change %", "Daily P&L"])
def test_a_jump_that_the_changes_beside_a_value_do_not_show_is_named(other):
    values = CLOSES.where(DAYS < DAY, CLOSES * 0.9)
    changes = 100 * MOVES if "%" in other else MOVES * values.shift()
    (warning,) = read(values.to_frame().assign(**{other: changes}), column="Close").warnings
    assert warning.days == (f"{DAY:%F}",) and other in warning


def account(flows, at_the_open=False):
    values = [20_000.0]
    for move, flow in zip(MOVES[1:], flows[1:], strict=True):
        values.append(
            (values[-1] + flow) * (1 + move) if at_the_open else values[-1] * (1 + move) + flow
        )
    return pd.Series(values, DAYS, name="Portfolio Value")


FLOWS = pd.Series(1000.0 * (np.arange(600) % 21 == 20), DAYS).mask(DAYS == DAY, -9000)


@pytest.mark.parametrize(
    "columns",
    [
        {"Net Deposits": FLOWS},
        {"Net flow": FLOWS.where(FLOWS != 0)},
        {"Deposits": FLOWS.clip(lower=0), "Withdrawals": -FLOWS.clip(upper=0)},
        {"Total invested": 20_000 + FLOWS.cumsum()},
        {"Einzahlung": FLOWS.shift(-1, fill_value=0.0)},
        {"Cash flow": FLOWS, "Benchmark": CLOSES[::-1].to_numpy()},
    ],
    ids=lambda columns: ", ".join(columns),
)
def test_flows_are_taken_out_of_a_value(columns):
    data = read(account(FLOWS).to_frame().assign(**columns), column="Portfolio Value")
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)
    assert not data.warnings and any(note.code == "flows-taken-out" for note in data.notes)
    assert data.prices.iloc[-1] == pytest.approx(account(FLOWS).iloc[-1])


def test_a_value_beside_its_flows_needs_no_question_and_a_flow_may_come_at_the_open():
    flows = FLOWS.mask(DAYS[MOVES.abs().argmax()] == DAYS, 500_000)
    data = read(account(flows, at_the_open=True).to_frame().assign(Deposits=flows))
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)


def test_the_units_in_issue_explain_a_funds_size():
    units = pd.Series(np.where(DAYS < DAY, 1000.0, 600.0), DAYS)
    data = read(
        pd.DataFrame({"Net asset value": units * CLOSES, "Units": units}), column="Net asset value"
    )
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)


def test_flows_under_an_unknown_header_or_in_another_unit_are_a_warning():
    unknown = read(account(FLOWS).to_frame().assign(Xfer=FLOWS), column="Portfolio Value")
    np.testing.assert_allclose(unknown.returns, LOG_RETURNS, atol=1e-9)
    assert codes(unknown) == ["flows-taken-out"]
    thousands = read(account(FLOWS).to_frame().assign(Deposits=FLOWS / 1000))
    assert f"{DAY:%F}" in thousands.warnings[0].days


def test_a_special_payout_is_added_back_but_ordinary_dividends_and_adjusted_closes_stay():
    paid = pd.Series(0.0, DAYS).mask(DAYS == DAY, 0.2 * CLOSES[DAY])
    raw = CLOSES.where(DAYS < DAY, 0.8 * CLOSES)
    np.testing.assert_allclose(
        read(raw.to_frame().assign(Dividends=paid)).returns, LOG_RETURNS, atol=1e-9
    )
    for dividends in paid, pd.Series(0.25 * (np.arange(600) % 63 == 5), DAYS):
        data = read(CLOSES.to_frame().assign(Dividends=dividends))
        np.testing.assert_allclose(data.prices, CLOSES)
        assert not data.notes


TOTAL = CLOSES / CLOSES.iloc[0] - 1


@pytest.mark.parametrize(
    ("name", "total"),
    [
        ("Cumulative Return", 1.25 * (1 + TOTAL) - 1),
        ("Cumulative Return", 100 * (1.25 * (1 + TOTAL) - 1)),
        ("cumret", 8 * (1 + TOTAL) - 1),
        ("Strategy", TOTAL),
        ("Total Return", 100 * TOTAL),
        ("Performance (%)", 100 * (2 * (1 + TOTAL) - 1)),
        ("Cumulative log return", np.log1p(TOTAL)),
        ("YTD return", (1 + MOVES).groupby(DAYS.year).cumprod() - 1),
    ],
)
def test_a_running_total_is_a_kind_of_its_own(name, total):
    asked = question(total.rename(name))
    assert asked.option == "kind" and "cumulative" in asked.choices
    unit = "decimal" if name == "cumret" else None  # So far from zero, its steps could be either.
    data = read(total.rename(name), kind="cumulative", unit=unit)
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)
    assert data.kind == "cumulative" and not data.warnings
    pnl = dc.portfolio({"A": data}, {"A": 100}).pnl.returns
    np.testing.assert_allclose(pnl, 100 * MOVES[1:], atol=1e-7)


@pytest.mark.parametrize(
    ("name", "start"), [("Cumulative return", 1), ("Cum. growth", 10_000), ("Cumulative NAV", 1.7)]
)
def test_an_index_under_such_a_header_is_still_a_price(name, start):
    data = read((start * (1 + TOTAL)).rename(name), column=name)
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)


def test_a_total_of_pnl_that_restarts_each_year_makes_no_jump():
    pnl = (1e5 * MOVES).round()
    data = read(pnl.groupby(DAYS.year).cumsum().rename("YTD P&L"), kind="levels")
    np.testing.assert_allclose(data.returns, pnl[1:])


def monthly_funds(unit):
    random = np.random.default_rng(5)
    table = pd.DataFrame(0.006 + 0.03 * random.standard_normal((120, 2)), MONTHS, ["Fund A", "Fund B"])
    table["Steady"] = 0.003 + 0.002 * np.sin(np.arange(120) / 14) + 0.0002 * random.standard_normal(120)
    return unit * table


@pytest.mark.parametrize("unit", [1, 100])
def test_returns_of_cash_are_no_prices(unit):
    table = monthly_funds(unit)
    for asked in question(table, column="Steady"), question(table["Steady"]):
        assert asked.option == "kind" and "cash" in str(asked)
    data = read(table, column="Steady", kind="simple")
    np.testing.assert_allclose(data.returns, table["Steady"] / unit)
    assert not data.warnings


def test_a_low_price_or_an_exchange_rate_is_not_taken_for_cash():
    assert read((CLOSES / 5000).rename("JPYUSD")).kind == "prices"
    assert read((CLOSES[:120] / 60).rename("EURGBP").set_axis(MONTHS)).kind == "prices"
    assert read(pd.DataFrame({"A": CLOSES / 100, "B": CLOSES}), column="A").kind == "prices"


def test_one_table_of_returns_has_one_unit():
    table = pd.DataFrame({"A": 100 * MOVES, "B": 120 * MOVES[::-1].to_numpy(), "Bills": 2 * MOVES})
    bills = read(table, column="Bills")
    np.testing.assert_allclose(bills.returns, 0.02 * MOVES)
    assert codes(bills) == ["unit-of-file"] and not read(table, column="A").warnings
    geared = pd.DataFrame({"A": MOVES, "B": MOVES[::-1].to_numpy(), "Geared": 17 * MOVES.clip(-0.05)})
    assert "one table has one unit" in str(question(geared, column="Geared"))


def test_a_few_cells_with_a_percent_sign_are_in_percent():
    cells = MOVES.map(repr).mask(DAYS[-3] <= DAYS, MOVES.map("{:.10%}".format))
    np.testing.assert_allclose(read(cells).returns, MOVES)


def test_one_sheet_of_forecasts_has_one_unit():
    random, sheet = np.random.default_rng(5), {}
    for name, size in ("Calm", 0.04), ("Geared", 0.6):
        sheet[f"{name} VaR 95%"] = 1.645 * size * random.uniform(0.9, 1.1, 120)
        sheet[f"{name} Return"] = np.maximum(size * random.standard_normal(120), -0.95)
    content = pd.DataFrame(sheet, MONTHS).to_csv().encode()
    with pytest.raises(dc.ChoiceNeeded, match="one table has one unit"):
        dc.read_forecasts(content)
    np.testing.assert_allclose(
        dc.read_forecasts(content, unit="decimal")[1].outcomes, sheet["Geared Return"]
    )


def test_daily_rows_in_a_monthly_file_are_named():
    days = pd.bdate_range("2010-01-04", "2021-12-31", name="Date")
    closes = pd.Series(40 * np.exp(np.random.default_rng(2).normal(0, 0.01, len(days)).cumsum()), days)
    monthly = closes.rename("Close").groupby(days.to_period("M")).tail(1)
    data = read(pd.concat([monthly[:"2021-10"], closes["2021-11":]]).rename("Close"))
    assert data.without(data.warnings[0].days).checksum == read(monthly[:"2021-10"]).checksum


def test_two_columns_that_are_equal_in_every_row_are_no_question():
    table = pd.DataFrame({"Kurz A": CLOSES.round(2), "Kurz B": CLOSES.round(2).map("{:.3f}".format)})
    np.testing.assert_allclose(read(table).prices, CLOSES.round(2))
    table.iloc[5, 0] += 1
    assert question(table).option == "column"


TRANSFERS = pd.Series({DAYS[100]: 9e4, DAYS[300]: -6e4, DAY: -8e4}).reindex(DAYS, fill_value=0.0)


def balance(flows):
    growth = (1 + MOVES).cumprod()
    return (growth * (4e5 + (flows / growth).cumsum())).rename("Balance")


@pytest.mark.parametrize(
    "beside",
    [
        {"Net flows": TRANSFERS.shift(1)},
        {"Net flows": TRANSFERS.shift(-2)},
        {"Net flows": TRANSFERS.shift(2).where(DAYS[200] < DAYS, TRANSFERS)},
        {
            "Type": TRANSFERS.gt(0).map({True: "Deposit", False: "Withdrawal"}),
            "Amount": TRANSFERS.abs(),
        },
    ],
    ids=["a day late", "two days early", "now and then late", "with the direction in words"],
)
def test_each_flow_finds_its_own_jump(beside):
    data = read(balance(TRANSFERS).to_frame().assign(**beside), column="Balance")
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)
    assert "flows beside it were taken out" in data.reading


def test_one_small_withdrawal_is_taken_out_of_a_total():
    flows = -0.03 * balance(0 * TRANSFERS).where(DAYS == DAY, 0.0)
    data = read(balance(flows).to_frame().assign(Withdrawals=-flows), column="Balance")
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)


def test_a_jump_beside_the_word_withdrawal_is_named():
    words = np.where(TRANSFERS < 0, "Withdrawal", np.where(TRANSFERS > 0, "Deposit", ""))
    (warning,) = read(balance(TRANSFERS).to_frame().assign(Activity=words)).warnings
    assert warning.days == tuple(f"{day:%F}" for day in DAYS[TRANSFERS != 0])


def test_a_savings_plan_that_starts_small_is_no_running_total():
    flows = pd.Series(4e5, DAYS)
    assert (
        read(balance(flows).to_frame().assign(Contributions=flows), column="Balance").kind == "prices"
    )


def test_flows_that_chase_a_shares_returns_leave_its_price_alone():
    chasing = 0.6 * CLOSES.diff() + 0.8 * CLOSES.diff().std() * np.random.default_rng(0).normal(
        size=600
    )
    signal = np.sign(MOVES).where(MOVES.abs() > 0.02, 0)
    data = read(pd.DataFrame({"Close": CLOSES, "Net flows": chasing, "Signal": signal}), column="Close")
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)
    assert not data.warnings
    assert codes(read(pd.DataFrame({"NAV": CLOSES, "Net flows": chasing}), column="NAV")) == [
        "flows-taken-out"
    ]


def test_changes_in_points_under_the_header_return_are_asked_about():
    assert "changes in points" in str(question(beside_closes(2 * CLOSES.diff(), 2 * CLOSES)))


@pytest.mark.parametrize("order", [1, -1], ids=["oldest first", "newest first"])
def test_returns_that_end_before_their_closes_are_out_of_date(order):
    (fault,) = read(beside_closes(MOVES[:-40])[::order]).faults
    assert "ends 40 rows before “Close”" in fault


def test_a_change_from_the_open_or_over_a_benchmark_does_not_deny_a_crash():
    closes = CLOSES.where(DAYS < DAY, 0.9 * CLOSES)
    opens = closes.shift().mask(DAYS == DAY, closes * 1.001)
    assert not read(pd.DataFrame({"Open": opens, "Close": closes, "Change": closes - opens})).warnings
    excess = pd.DataFrame({"Close": closes, "Excess Return": MOVES})
    assert not read(excess, column="Close").warnings


@pytest.mark.parametrize("name", ["YTD %", "Cumulative return %"])
def test_a_total_may_restart_with_a_fiscal_year(name):
    years = (DAYS + pd.DateOffset(months=3)).year
    data = read((100 * ((1 + MOVES).groupby(years).cumprod() - 1)).rename(name), kind="cumulative")
    np.testing.assert_allclose(data.returns, LOG_RETURNS, atol=1e-9)


@pytest.mark.parametrize("name", ["Since launch", "Wertentwicklung seit Auflage"])
def test_a_total_that_starts_above_zero_is_known_by_its_header(name):
    assert "running total" in str(question((CLOSES - 20).rename(name)))


def test_cash_is_asked_about_whatever_its_period_but_not_among_prices():
    rate = 0.012 * (CLOSES / 50) ** 0.5
    for cash in rate.rename("Sleeve 4"), monthly_funds(100)["Steady"].rename("Value"):
        assert "cash" in str(question(cash))
    assert read(pd.DataFrame({"PENNY": rate, "B": CLOSES}), column="PENNY").kind == "prices"
    assert read(rate[:120].set_axis(MONTHS).rename("JPYUSD")).kind == "prices"


@pytest.mark.parametrize("late", [1, 5])
def test_jumps_near_flows_that_cannot_be_matched_are_named(late):
    booked = TRANSFERS.shift(late, fill_value=0.0)
    beside = {"Type": np.where(booked != 0, "Transfer", ""), "Amount": booked.abs()}
    table = balance(TRANSFERS).to_frame().assign(**(beside if late == 1 else {"Cash flow": booked}))
    (warning,) = read(table, column="Balance").warnings
    assert set(warning.days) >= {f"{day:%F}" for day in DAYS[TRANSFERS != 0]}
