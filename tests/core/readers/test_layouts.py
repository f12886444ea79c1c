"""Made-up files in the layouts of vendors, and the vendors' own where they are at hand."""

import io
import json
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

import dar_core as dc
from dar_core.basics.errors import ChoiceNeeded
from dar_core.holdings.positions import MAX_POSITIONS
from dar_core.readers.grid import limits
from dar_core.readers.series.reader import SeriesFile

RNG = np.random.default_rng(1)
DAYS = pd.bdate_range("2019-11-01", periods=120)
PRICE = (990 * np.exp(np.cumsum(RNG.normal(0, 0.01, 120)))).round(2)
OTHER = (40 * np.exp(np.cumsum(RNG.normal(0, 0.01, 120)))).round(2)
RETURN = RNG.normal(0, 0.01, 120).round(6)
OPEN = np.append(990, PRICE[:-1])
VOLUME = RNG.integers(10**5, 10**6, 120)


def lines(header, row, footer=""):
    """In ``row``, p is the price wanted, r the return wanted and x another price."""
    columns = {"d": DAYS, "p": PRICE, "x": OTHER, "r": RETURN, "o": OPEN, "v": VOLUME}
    columns |= {"h": np.maximum(OPEN, PRICE) + 1, "l": np.minimum(OPEN, PRICE) - 1, "i": range(1, 121)}
    columns |= {"c": (100 * RETURN).round(4), "s": (DAYS - pd.Timestamp("1899-12-30")).days}
    columns |= {"e": DAYS.as_unit("s").asi8, "k": DAYS.tz_localize("Asia/Tokyo").as_unit("ms").asi8}
    body = [row.format(**{key: values[n] for key, values in columns.items()}) for n in range(120)]
    return "\n".join([*[header] * bool(header), *body, footer])


def read(content, **options):
    return dc.read_returns(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in sheet["B"] if name == "Percent" else []:
            cell.number_format = "0.00%"
    book.save(file)
    return file.getvalue()


def assert_prices(data):
    assert data.prices.tolist() == PRICE.tolist() and list(data.prices.index) == list(DAYS)


def test_the_vendors_files(real_data):
    expected = json.loads((real_data / "vendor" / "expected.json").read_text(encoding="utf-8"))
    assert len(expected) == 37
    for name, right in expected.items():
        data = dc.read_returns(real_data / "vendor" / name, column=right.get("column"))
        values = data.prices if right["holds"] == "prices" else data.returns
        assert (data.prices is None, len(values)) == (right["holds"] == "returns", right["rows"]), name
        for place, (day, value) in ((0, right["first"]), (-1, right["last"])):
            assert values.iloc[place] == pytest.approx(value, rel=1e-9), name
            assert day is None or values.index[place] == pd.Timestamp(day), name


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date,Close,Adj Close,Volume", "{d:%F},{x},{p},{v}"),
        ("Date,Close*,Adj Close**", '"{d:%b %d, %Y}",{x},"{p:,}"'),
        ("Date,Close", "{d:%b %d, %Y},{p}"),
        ("timestamp,close,adjusted_close,dividend_amount,split_coefficient", "{d:%F},{x},{p},0,1.0"),
        ("date,close,adjClose,adjHigh,adjVolume,splitFactor", "{d:%F}T00:00:00.000Z,{x},{p},{h},{v},1"),
        (
            "Date,Symbol,Prev Close,Open,High,Low,Last,Close,VWAP",
            "{d:%d-%b-%Y},ABC,{o},{o},{h},{l},{x},{p},{x}",
        ),
        (
            "Security,ABC Index\nStart Date,01/11/2019\nPeriod,D\n\nDates,PX_LAST,PX_VOLUME",
            "{d:%d/%m/%Y},{p},{v}",
        ),
        ("Fund prices, in dollars\nAs of,2020-04-30\nLast,1012.5\nDate,NAV", "{d:%F},{p}"),
        ("Date,Close\n,USD", "{d:%F},{p}"),
        (",Date,SPX", "{i},{d:%F},{p}"),
        ("No.,Day,Level", "{i},{d:%a %d %B %Y},{p}"),
        ("Date,SPX,Volume,Change", "{d:%F},{p},{v},{r}"),
        ("Date,SPX,Change %", "{d:%F},{p},{c}"),
        ("Date,X.Open,X.High,X.Low,X.Close,X.Volume,X.Adjusted", "{d:%F},{o},{h},{l},{x},{v},{p}"),
        ('"Close"', '"{d:%F}",{p}'),
        ('"Date" "Close"', '"{i}" "{d:%F}" {p}'),
        ("Date Open Adj Close", "{d:%F} {o} {p}"),
        ("Date          Closing price", "{d:%d %b %Y}   {p}"),
        ("Date Close", "{d:%F} 16:00:00 {p}"),
        ("year mon day close", "{d:%Y %m %d} {p}"),
        ("<TICKER>,<PER>,<DATE>,<TIME>,<CLOSE>,<VOL>", "ABC,D,{d:%Y%m%d},000000,{p},{v}"),
        ("<DATE>;<CLOSE>", "{d:%y%m%d};{p}"),
        ("Date,Close", "{d:%d%m%Y},{p}"),
        ("Date,Close", "{d:%y-%m-%d},{p}"),
        ("Date,Close", "{d:%d%b%Y},{p}"),
        ("Date,Close", "{d:%a %b %d 00:00:00 EST %Y},{p}"),
        ("Date,Close", "{d:%m/%d/%Y} 4:00:00 PM,{p}"),
        ("Date,Close", "{d:%F} 23:30:00-08:00,{p}"),
        ("Open time,Open,High,Low,Close,Close time", "{e}000,{o},{h},{l},{p},{e}999"),
        ("t,price", "{k},{p}"),
        ("sep=|\nDate|Close", "{s}|{p}"),
        ("Date,Close,", "{d:%F},{p},"),
        ("Date,\tClose", "{d:%F},\t{p}"),
        ('Date,"Closing\nprice",Volume', "{d:%F},{p},{v}"),
        ("Date,Note,Close", '{d:%F},"a, b; c",{p}'),
        ('"Trade\ndate","Close\n(1)","Volume\nin 000s"', "{d:%F},{p},{v}"),
        ("日付,始値,高値,安値,終値,出来高,調整後終値", "{d:%Y年%m月%d日},{o},{h},{l},{x},{v},{p}"),
        ("일자,종가,대비,등락률,시가,거래량", "{d:%Y. %m. %d.},{p},{r},{c},{o},{v}"),
        ("Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie,Wolumen", "{d:%F},{o},{h},{l},{p},{v}"),
        ("Siku,Fungua,Juu,Chini,Funga", "{d:%F},{o},{h},{l},{p}"),
        ("", "{d:%F},{p},{v}"),
        ("", "{d:%Y%m%d} 170000;{o};{h};{l};{p};0"),
        ("", "{d:%F},{p},{h},{l},{o},{v}"),
        ("", "{d:%Y%m%d},{p}"),
        ("", "{s}\t{p}"),
        ("", "{e} ${p}"),
    ],
)
def test_the_price_is_found(header, row):
    assert_prices(read(lines(header, row, "\nSource: made up, 2020")))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("PERMNO,date,TICKER,PRC,VOL,RET,RETX,vwretd", "10107,{d:%Y%m%d},ABC,{p},{v},{r},0.001,0.002"),
        ("Date,Return (%)", "{d:%F},{c}"),
        ("Date,Fund", "{d:%F},{c}"),
        ("Date,Close", "{d:%F},{c}%"),
        ("Date,pct_change", "{d:%F},{r}"),
        ("Date,Cumulative return,Daily return", "{d:%F},{x},{r}"),
        ("", "{r}"),
        ("", "{i},{r}"),
        ('"","x"', '"{i}",{r}'),
        ("Daily returns of a fund\nreturn", "{r:e}"),
    ],
)
def test_the_return_is_found(header, row):
    data = read(lines(header, row))
    assert data.prices is None and data.returns.to_numpy() == pytest.approx(RETURN)


def test_a_single_column_may_have_decimal_commas():
    assert read(lines("Rendite", "{r:f}").replace(".", ",")).returns.tolist() == RETURN.tolist()
    assert read(lines("", "{p}").replace(".", ",")).prices.tolist() == PRICE.tolist()


@pytest.mark.parametrize(
    ("header", "row", "choices"),
    [
        ("Date,AAA,BBB", "{d:%F},{x},{p}", ["AAA", "BBB"]),
        ("Date,AAA,LOW", "{d:%F},{x},{p}", ["AAA", "LOW"]),
        ("Date,Equity,High Yield", "{d:%F},{x},{p}", ["Equity", "High Yield"]),
        ("Date,7203,6758", "{d:%F},{x},{p}", ["7203", "6758"]),
        ("Date,A Close,A Volume,B Close,B Volume", "{d:%F},{x},{v},{p},{v}", ["A Close", "B Close"]),
        (",A,,B,\nDate,Close,Volume,Close,Volume", "{d:%F},{x},{v},{p},{v}", ["A", "B"]),
        ("A,,,B,\nDate,PX_LAST,,Date,PX_LAST", "{d:2001-%m-%d},{x},,{d:%F},{p}", ["A", "B"]),
        ("Date,Ticker,Close", "{d:%F},A,{x}\n{d:%F},B,{p}", ["A", "B"]),
        ("Date,Which,Value", "{d:%F},A,{x}\n{d:%F},B,{p}", ["A", "B"]),
        ("permno,date,prc", "10107,{d:%Y%m%d},{x}\n14593,{d:%Y%m%d},{p}", ["10107", "14593"]),
        ("", "{d:%F},{x},{p}", ["column 2", "column 3"]),
    ],
)
def test_several_series_are_a_question(header, row, choices):
    text = lines(header, row)
    with pytest.raises(ChoiceNeeded, match=f"“{choices[0]}” or “{choices[1]}”"):
        read(text)
    assert SeriesFile(text.encode()).series == choices
    assert_prices(read(text, column=choices[1]))


def test_any_guess_can_be_overridden():
    text = lines("Date,Close,Adj Close,Return", "{d:%F},{p},{x},{r}")
    assert_prices(read(text, column="close"))
    data = read(text, column="Return", kind="log", unit="percent")
    assert (
        data.returns.to_numpy() == pytest.approx(RETURN / 100)
        and "log returns in percent" in data.reading
    )
    assert "on request" in read(text, kind="simple", unit="percent").warnings[0]


def test_dates_that_read_both_ways_are_a_question():
    text = "Date,Close\n" + "".join(
        f"01/{n % 12 + 1:02}/{2000 + n // 12},{p}\n" for n, p in enumerate(PRICE)
    )
    with pytest.raises(ChoiceNeeded, match="day first or month first"):
        read(text)
    assert read(text, dayfirst=True).frequency.adjective == "monthly"
    assert read(text, dayfirst=False).prices.index[1] == pd.Timestamp("2000-01-02")


def test_two_digit_years_may_span_a_century():
    days = pd.date_range("1915-01-31", "2020-12-31", freq="ME")
    text = "".join(f"{day:%m/%d/%y},{100 + n}.5\n" for n, day in enumerate(days))
    assert list(read(text).prices.index) == list(days)


def test_a_mark_before_three_digits():
    whole = pd.Series(PRICE.round(), DAYS)
    assert read(whole.map("{:,.0f}".format).to_csv(sep="\t")).prices.tolist() == whole.tolist()
    text = (whole + 1000).map("{:,.0f}".format).to_csv(sep="\t")
    with pytest.raises(ChoiceNeeded, match="decimal mark"):
        read(text)
    assert read(text, decimal=".").prices.tolist() == (whole + 1000).tolist()


@pytest.mark.parametrize("code", ["C", "B", "-66.0", "-99", "-99.99", "#N/A N/A", ".", "-", "null", ""])
def test_a_gap_is_left_out_and_dated(code):
    data = read(lines("date,RET", "{d:%F},{r}").replace(f",{RETURN[50]}\n", f",{code}\n"))
    assert data.returns.tolist() == np.delete(RETURN, 50).tolist()
    assert f"{DAYS[50]:%F}" in data.notes[0] and not data.warnings


def test_damaged_rows_are_left_out_with_a_warning():
    text = lines("Date,Close", "{d:%F},{p}")
    text = text.replace(f",{PRICE[2]}\n", ",12O.5\n").replace(f"{DAYS[60]:%F}", "2020-02-31")
    data = read(text + f"{DAYS[9]:%F},{PRICE[9] + 1}\n")
    assert len(data.prices) == 118 and data.prices[DAYS[9]] == PRICE[9] + 1
    assert all(text in " ".join(data.warnings) for text in ("12O.5", "line 62", f"{DAYS[9]:%F}"))


@pytest.mark.parametrize("note", ['"two\nlines"', '"a, b\n\n""c"", d\nand 5 more"'])
def test_a_quoted_cell_may_run_over_lines(note):
    text = lines("Date,Note,Close", "{d:%F},none,{p}").replace("none", note, 3)
    data = read(text.replace(f"{DAYS[60]:%F}", "2020-02-31"))
    assert data.prices.tolist() == np.delete(PRICE, 60).tolist()
    assert f"line {62 + 3 * len(note.splitlines()) - 3}" in data.warnings[0]


def test_stray_quotes_swallow_no_rows():
    text = lines("Date,Close,Note", "{d:%F},{p},none")
    assert_prices(read(text.replace("none", '"open', 1).replace("none", 'shut"', 3)))


def test_a_second_table_is_not_mixed_in():
    data = read(lines("Date,Close", "{d:%F},{p}") + "Another\n" + lines("Date,Close", "{d:%F},{x}"))
    assert_prices(data)
    assert "second table" in data.warnings[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        (lines("Date,Close", "{d:%F},{p}").replace("2019-11-05", "\x1b[1m"), "Line 4 has a control"),
        (lines("Date,Close", "{d:%F},{p:,}"), "more cells"),
        (lines("Date,Close", "{d:%F},1,{p}"), "more cells"),
        (lines("Date,Close", "{d:%F},{p}\n{d:%F},{x}"), "repeat a date"),
        (lines("Date,Close", "{d:%d/%m/%Y},{p}\n{d:%m/%d/2001},{x}"), "mix day-first"),
        (lines("Date,Close", "week {i},{p}"), "cannot be read"),
        (lines("Date,Volume", "{d:%F},{v}"), "No column is headed"),
        (lines("Date,Yield", "{d:%F},{x}%"), "not clearly prices or returns"),
        (lines("Date,Return", "{d:%F},1.00{v}"), "subtract 1"),
        (lines("Date,Return (%)", "{d:%F},{r}"), "percent or decimal"),
        (lines("Date,Book", "{d:%F},{c}e4"), "amounts"),
        ("Fund," + ",".join(DAYS.strftime("%F")) + "\nA," + ",".join(map(str, PRICE)), "Transpose"),
        ("<!DOCTYPE html><p>1</p>", "web page"),
        (b"\xd0\xcf\x11\xe0 1", "Save it as .xlsx"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_a_refusal_names_its_cause(content, cause):
    with pytest.raises(dc.DataError, match=cause):
        read(content)


def test_a_workbook_and_its_sheets():
    prices = [["Prices"], [], ["Date", "Close"], *zip(DAYS, PRICE, strict=True)]
    assert_prices(read(workbook(About=[["Made up"]], Prices=prices)))
    content = workbook(Prices=prices, Percent=[["Date", "Fund"], *zip(DAYS, RETURN, strict=True)])
    with pytest.raises(ChoiceNeeded, match="“Prices” or “Percent”"):
        read(content)
    assert read(content, sheet="percent").returns.to_numpy() == pytest.approx(RETURN)


def test_the_limits():
    swollen = io.BytesIO()
    with zipfile.ZipFile(swollen, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * (limits.MAX_BYTES + 1))
    for content, cause in (
        (b"1" * (limits.MAX_BYTES + 1), "50 MB"),
        (swollen.getvalue(), "Unpacked.*50 MB"),
        (b"1.5\n" * 1_100_000, "1,000,000 rows"),
        ((b"1.5," * 12_001 + b"\n") * 3, "12,000 columns"),
    ):
        with pytest.raises(dc.DataError, match=cause):
            read(content)


def test_a_file_of_prices_has_room_for_the_most_positions_and_their_proxies():
    names = [f"N{i}Q" for i in range(2 * MAX_POSITIONS)]
    closes = 50 + np.random.default_rng(3).random((8, len(names)))
    table = pd.DataFrame(closes, pd.bdate_range("2021-03-01", periods=8), names).round(2)
    found = dc.read_prices(table.to_csv().encode(), names[-1:])
    assert found[names[-1]].prices.tolist() == table[names[-1]].tolist()
