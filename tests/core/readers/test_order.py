"""Dates that are out of order, swapped by a spreadsheet, or at the very end of their day."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dar_core as dc

WEEKDAYS = pd.bdate_range("2018-03-05", periods=400)


def prices_on(days):
    steps = np.random.default_rng(len(days)).normal(0, 0.01, len(days))
    return pd.Series((80 * np.exp(steps.cumsum())).round(2), days)


def text_of(dates, prices):
    rows = (f"{date},{price}\n" for date, price in zip(dates, prices, strict=True))
    return ("Date,Close\n" + "".join(rows)).encode()


def workbook_of(dates, prices):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("Date", "Close"), *zip(dates, prices, strict=True)]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def swapped(day):
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def assert_read_as(data, prices):
    assert data.prices.to_dict() == prices.to_dict() and data.prices.index.is_monotonic_increasing


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("converted", "left"),
    [
        ("%Y-%m-%d", "%Y-%m-%d"),
        ("%Y-%m-%d 00:00:00", "%d/%m/%Y"),
        ("%m/%d/%Y", "%d-%m-%Y"),
        ("%m/%d/%y", "%d/%m/%Y"),
        ("%d.%m.%Y", "%m/%d/%Y"),
        ("%d/%m/%Y", "%d/%m/%Y"),
        ("%m/%d/%Y", "%m/%d/%Y"),
        ("%d-%b-%y", "%m/%d/%y"),
    ],
)
def test_swapped_text_is_put_back(converted, left, step):
    prices = prices_on(WEEKDAYS)
    dates = [swapped(day).strftime(converted if day.day <= 12 else left) for day in WEEKDAYS]
    assert_read_as(dc.read_returns(text_of(dates[::step], prices[::step])), prices)


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize("frequency", ["B", "D", "W-FRI", "6h"])
@pytest.mark.parametrize("form", ["%d/%m/%Y %H:%M", "%m-%d-%Y %H:%M"])
def test_swapped_cells_are_put_back(frequency, form, step):
    prices = prices_on(pd.date_range("2018-03-02", periods=300, freq=frequency))
    dates = [swapped(day) if day.day <= 12 else day.strftime(form) for day in prices.index]
    data = dc.read_returns(workbook_of(dates[::step], prices[::step]))
    assert_read_as(data, prices)
    assert "Day and month were swapped" in data.warnings[0]


def test_any_stretch_of_swapped_dates_is_right_or_refused():
    rng, repaired = np.random.default_rng(0), 0
    for _ in range(60):
        days = pd.bdate_range(WEEKDAYS[rng.integers(400)], periods=rng.integers(60, 400))
        prices = prices_on(days[rng.random(len(days)) > 0.04])
        first = rng.choice([0, len(prices) // 2])
        dates = [f"{swapped(day) if n >= first else day:%F}" for n, day in enumerate(prices.index)]
        try:
            data = dc.read_returns(text_of(dates, prices))
        except dc.DataError:
            continue
        assert_read_as(data, prices)
        repaired += 1
    assert repaired >= 55


def test_the_firsts_of_months_are_not_twelve_days_of_january():
    prices = prices_on(pd.date_range("2005-01-01", periods=120, freq="MS"))
    dates = [f"{swapped(day):%F}" for day in prices.index]
    assert_read_as(dc.read_returns(text_of(dates, prices)), prices)


def test_swapped_and_then_sorted_is_refused():
    prices = prices_on(WEEKDAYS).rename(swapped).sort_index()
    with pytest.raises(dc.DataError, match="swapped them and sorted"):
        dc.read_returns(text_of(prices.index.strftime("%F"), prices))


def test_heavy_disorder_is_refused():
    prices = prices_on(WEEKDAYS).sample(frac=1, random_state=0)
    with pytest.raises(dc.DataError, match="far out of order"):
        dc.read_returns(text_of(prices.index.strftime("%F"), prices))


@pytest.mark.parametrize(
    "order",
    [
        np.r_[0:100, 101:400, 100],
        np.r_[200:400, 0:200],
        np.r_[199:-1:-1, 399:199:-1],
        np.r_[0:400, 380:400],
    ],
    ids=["a stray row", "two blocks", "two downloads, each newest first", "an overlap"],
)
def test_light_disorder_is_sorted_with_a_note(order):
    prices = prices_on(WEEKDAYS)
    data = dc.read_returns(text_of(WEEKDAYS[order].strftime("%F"), prices.iloc[order]))
    assert_read_as(data, prices)
    assert data.notes and not data.warnings


@pytest.mark.parametrize(
    "written",
    [
        lambda day: (day.value + 86_400 * 10**9) // 10**6 - 1,
        lambda day: (day.value + 86_400 * 10**9) // 10**3 - 1,
        lambda day: day.value + 86_400 * 10**9 - 1,
        lambda day: f"{day.value // 10**9 + 86_399}.999",
        lambda day: f"{day:%F} 23:59:59.999",
        lambda day: f"{day:%F}T23:59:59.999999Z",
        lambda day: f"{day:%m/%d/%Y} 11:59:59.999 PM",
        lambda day: (day - pd.Timestamp("1899-12-30")).days + 86_399.999 / 86_400,
    ],
)
def test_the_last_instant_belongs_to_its_own_day(written):
    prices = prices_on(pd.date_range("2021-02-01", periods=90))
    assert_read_as(dc.read_returns(text_of(map(written, prices.index), prices)), prices)


def test_the_last_instant_in_a_workbook():
    prices = prices_on(WEEKDAYS)
    ends = WEEKDAYS + pd.Timedelta("23:59:59.999")
    assert_read_as(dc.read_returns(workbook_of(ends, prices)), prices)
