"""A known series, written in a random mix of forms, reads back; and damage only raises DataError."""

import contextlib
import csv
import io
import random

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dar_core as dc

# Date, close, volume, previous close, return; and a code page that can hold them.
LANGUAGES = [
    ("Date", "Adj Close", "Volume", "Close", "Return", "cp1252"),
    ("Datum", "Schlusskurs", "Stück", "Vortag", "Rendite", "cp1252"),
    ("Date", "Clôture", "Volume", "Clôture veille", "Rendement", "cp1252"),
    ("Fecha", "Último", "Volumen", "Cierre anterior", "Rentabilidad", "cp1252"),
    ("Data", "Zamknięcie", "Wolumen", "Otwarcie", "Stopa zwrotu", "cp1250"),
    ("Дата", "Закрытие", "Объём", "Открытие", "Доходность", "cp1251"),
    ("日期", "收盘价", "成交量", "前收盘", "收益率", "gbk"),
    ("日期", "收盤價", "成交量", "開盤價", "報酬率", "big5"),
    ("日付", "終値", "出来高", "前日終値", "リターン", "shift_jis"),
    ("날짜", "종가", "거래량", "시가", "수익률", "euc_kr"),
]
GERMAN = ["Jan", "Feb", "Mär", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez"]


def in_german(day):
    return f"{day.day}. {GERMAN[day.month - 1]} {day.year}"


PATTERNS = "%Y-%m-%d|%d/%m/%Y|%m/%d/%Y|%d.%m.%y|%m/%d/%y|%Y%m%d|%d-%b-%y|%B %d, %Y|%Y/%m/%d %H:%M"
DATES = [
    *(lambda day, form=form: day.strftime(form) for form in PATTERNS.split("|")),
    in_german,
    lambda day: day.tz_localize("Asia/Tokyo").isoformat(),
    lambda day: str(day.tz_localize("America/New_York") + pd.Timedelta(hours=20)),
    lambda day: str(int(day.timestamp())),
    lambda day: str(int(day.timestamp()) * 1000),
    lambda day: str((day - pd.Timestamp("1899-12-30")).days),
]
GAPS = ["null", "NA", ".", "-", "#N/A N/A", "C", "NaN"]


def number_writer(rng, unicode):
    mark = rng.choice(".,")
    group = rng.choice(["", "," if mark == "." else ".", "'", " ", *["\u202f"] * unicode])
    negative = rng.choice(["-{}", "({})", *["−{}"] * unicode])

    def write(value, digits, around="{}"):
        text = around.format(f"{abs(value):,.{digits}f}".translate({44: group, 46: mark}))
        return negative.format(text) if value < 0 else text

    return write


def written(seed):
    """A file, and the prices or returns in it."""
    rng, draws = random.Random(seed), np.random.default_rng(seed)
    days = pd.bdate_range(
        f"{rng.randint(1975, 2022)}-{rng.randint(1, 12)}-01", periods=rng.randint(70, 200)
    )
    returns = (rng.choice([0.004, 0.01, 0.03]) * draws.standard_t(5, len(days))).round(6)
    prices = (rng.choice([20, 1000, 30_000]) * np.exp(np.cumsum(returns))).round(2)
    *names, page = rng.choice(LANGUAGES)
    encoding = rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", page, "xlsx"])
    number, date = number_writer(rng, encoding != page), rng.choice(DATES)
    if date is in_german and encoding == page not in ("cp1250", "cp1252"):
        date = DATES[0]
    holds_prices, dated, headed = rng.random() < 0.6, rng.random() < 0.85, rng.random() < 0.85
    if holds_prices:
        money = rng.choice(["{}", "${}", "{} EUR", *["{} €", "£{}"] * (page == "cp1252")])
        columns = {names[1]: [number(price, 2, money) for price in prices]}
    else:
        scale, digits, around = rng.choice([(1, 6, "{}"), (100, 4, "{}"), (100, 4, "{}%")])
        columns = {names[4]: [number(scale * value, digits, around) for value in returns]}
    gaps = rng.sample(range(8, len(days) - 1), rng.choice([0, 3]))
    for cells in columns.values():
        for place in gaps:
            cells[place] = rng.choice(GAPS)
    if headed and holds_prices and rng.random() < 0.7:
        columns[names[2]] = [str(volume) for volume in draws.integers(10**4, 10**7, len(days))]
        columns[names[3]] = [number(1.1 * price, 2) for price in np.roll(prices, 1)]
        columns = dict(rng.sample(list(columns.items()), 3))
    if dated:
        columns = {names[0]: [date(day) for day in days]} | columns
    rows = [list(row) for row in zip(*columns.values(), strict=True)][
        :: rng.choice([1, -1]) if dated else 1
    ]
    rows.insert(rng.randrange(len(rows)), [])
    if headed:
        case = rng.choice([str, str.upper, str.lower])
        title = rng.choice(
            [[], [["Prices and returns"], []], [["Export of 2021-03-04"], ["Fund", "A"]]]
        )
        rows = [
            *title,
            [case(name) for name in columns],
            *rows,
            *rng.choice([[], [[], ["(c) Nobody"]]]),
        ]
    expected = pd.Series(prices if holds_prices else returns, days).drop(days[gaps])
    return encoded(rows, encoding, rng), expected, holds_prices, dated


def encoded(rows, encoding, rng):
    if encoding == "xlsx":
        book, file = openpyxl.Workbook(), io.BytesIO()
        for row in rows:
            book.active.append(row)
        book.save(file)
        return file.getvalue()
    text, quoting = io.StringIO(), rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    ending = rng.choice(["\n", "\r\n", "\r"])
    csv.writer(text, delimiter=rng.choice(",;\t| "), lineterminator=ending, quoting=quoting).writerows(
        rows
    )
    return text.getvalue().encode(encoding, "replace")


@pytest.mark.parametrize("seed", range(300))
def test_a_series_reads_back(seed):
    content, expected, holds_prices, dated = written(seed)
    data = dc.read_returns(io.BytesIO(content))
    found = data.prices if holds_prices else data.returns
    assert (data.prices is not None, data.dated) == (holds_prices, dated)
    assert found.to_numpy() == pytest.approx(expected.to_numpy(), rel=1e-12)
    assert not dated or list(found.index) == list(expected.index)


def damaged(seed):
    rng = random.Random(seed)
    content = bytearray(written(seed % 100)[0])
    for _ in range(rng.choice([0, 3, 50, 500])):
        place = rng.randrange(len(content))
        content[place : place + rng.choice([0, 1, 9])] = rng.choices(b'09,;.-/:"\n\te( \xff', k=2)
    yield content[: rng.choice([len(content), rng.randrange(len(content)), rng.randrange(120)])]
    yield rng.randbytes(rng.randrange(300))
    yield bytes(rng.choices(b'0123456789012345,,;.-/:"\n\n eT%', k=rng.randrange(600)))


@pytest.mark.parametrize("seed", range(200))
def test_damage_gives_a_usable_series_or_a_data_error(seed):
    for content in damaged(seed):
        with contextlib.suppress(dc.DataError):
            data = dc.read_returns(io.BytesIO(content))
            assert np.isfinite(data.returns).all() and all(data.notes)
            assert data.returns.index.is_monotonic_increasing and data.returns.index.is_unique
