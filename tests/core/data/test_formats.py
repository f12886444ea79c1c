"""One series in every format reads back, within the limits; and damage only raises DataError."""

import contextlib
import io
import json
import random
import subprocess
import sys
import zipfile
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
import xlwt

import dar_core as dc
from dar_core.data.files import limits, parquet
from dar_core.errors import ChoiceNeeded

DEFLATED = zipfile.ZIP_DEFLATED
DAYS = pd.bdate_range("2021-01-04", periods=80, name="Date")
RETURNS = np.random.default_rng(1).normal(0, 0.01, len(DAYS)).round(6)
PRICES = (100 * np.exp(RETURNS.cumsum())).round(2)
FRAME = pd.DataFrame({"Open": PRICES + 1, "Close": PRICES}, DAYS)
PAIRS = list(zip(DAYS.to_pydatetime(), PRICES.tolist(), strict=True))
EPOCHS = [int(day.timestamp()) for day in DAYS]
RECORDS = [{"date": f"{day:%F}", "close": price} for day, price in PAIRS]
TICKERS = pd.concat({"AAA": FRAME, "BBB": 2 * FRAME}, axis=1).swaplevel(axis=1).sort_index(axis=1)


def read(content, **options):
    return dc.read_returns(
        io.BytesIO(content.encode() if isinstance(content, str) else content), **options
    )


def assert_prices(data):
    assert list(data.prices.index) == list(DAYS)
    assert data.prices.to_numpy() == pytest.approx(PRICES, rel=1e-12)


def xls(rows, shown="General", from_1904=False):
    book, file = xlwt.Workbook(), io.BytesIO()
    book.dates_1904 = from_1904
    book.add_sheet("About").write(0, 0, "Made up")
    sheet = book.add_sheet("Levels")
    dated, plain = (xlwt.easyxf(num_format_str=form) for form in ("mm/dd/yyyy", shown))
    for i, row in enumerate(rows):
        for j, value in enumerate(row):
            sheet.write(i, j, value, dated if hasattr(value, "year") else plain)
    book.save(file)
    return file.getvalue()


def xlsx(rows, from_1904=False, iso_dates=False):
    book, file = openpyxl.Workbook(iso_dates=iso_dates), io.BytesIO()
    if from_1904:
        book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def rewritten(content, *changes):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", DEFLATED) as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in changes:
                text = text.replace(before, after)
            new.writestr(name, text)
    return file.getvalue()


def strict():
    return rewritten(
        xlsx([["Date", "Close"], *PAIRS], iso_dates=True),
        ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
        ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
        ("<workbook ", '<workbook conformance="strict" '),
    )


def xml(rows, before=""):
    return (
        f'\ufeff\ufeff<?xml version="1.0"?>{before}<Workbook '
        'xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">'
        '<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style></Styles>'
        f'<Worksheet ss:Name="S&P"><Table>{rows}</Table></Worksheet></Workbook>'
    )


def xml_series(header, values, attributes=""):
    """The third column holds the values, and each has a comment."""
    names = "".join(f"<Cell><Data>{name}</Data></Cell>" for name in ("Date", "Open", header))
    rows = "".join(
        f'<Row><Cell><Data ss:Type="DateTime">{day:%F}T00:00:00.000</Data></Cell><Cell ss:Index="3" '
        f'{attributes}><Data ss:Type="Number">{value}</Data>'
        "<Comment><Data>7</Data></Comment></Cell></Row>"
        for day, value in zip(DAYS, values, strict=True)
    )
    return xml(f"<Row>{names}</Row>{rows}")


def arrow(table, **options):
    file = io.BytesIO()
    pq.write_table(pa.table(table), file, **options)
    return file.getvalue()


def yahoo_chart():
    quote = {"close": (PRICES + 1).tolist(), "volume": [1000] * len(DAYS)}
    indicators = {"quote": [quote], "adjclose": [{"adjclose": PRICES.tolist()}]}
    result = {"meta": {"validRanges": ["1d"] * 11}, "timestamp": EPOCHS, "indicators": indicators}
    return json.dumps({"chart": {"result": [result], "error": None}})


WRITERS = {
    "xls with titles": lambda: xls(
        [
            [],
            ["Index Co."],
            ["As of:", "Apr 23, 2021"],
            [],
            ["Effective date ", "Made-up 500"],
            *PAIRS,
            [],
            ["Source: Index Co."],
            ["Launched on March 4, 1957."],
        ]
    ),
    "strict": strict,
    "xml": lambda: xml_series("Close", PRICES),
    "html": lambda: "<table><tr><td>Menu</table>" + FRAME.reset_index().to_html(index=False),
    "html without end tags": lambda: (
        "<html><table><tr><td colspan=3>Fund<tr><th>Name<th>Date<th>Close<tr><td rowspan=80>A"
        + "<tr>".join(f"<td>{day:%F}<td>{price}<sup>1</sup>" for day, price in PAIRS)
        + "</html>"
    ),
    "parquet": FRAME.to_parquet,
    "parquet unnamed index": FRAME.rename_axis(None).to_parquet,
    "parquet tokyo": FRAME.tz_localize("Asia/Tokyo").to_parquet,
    "parquet float32": FRAME.astype("float32").to_parquet,
    "parquet periods": FRAME.to_period("D").to_parquet,
    "parquet one ticker": TICKERS.loc[:, (slice(None), "AAA")].to_parquet,
    "parquet lists": lambda: pd.DataFrame(RECORDS).assign(tags=[[1]] * len(DAYS)).to_parquet(),
    "parquet differences": lambda: arrow(
        pa.Table.from_pylist(RECORDS),
        use_dictionary=False,
        column_encoding={"date": "DELTA_BYTE_ARRAY"},
    ),
    **{
        f"json {orient} {dates}": lambda orient=orient, dates=dates: (
            FRAME.set_axis(1000 * np.array(EPOCHS) if dates == "epoch" else DAYS)
            .rename_axis("Date")
            .pipe(lambda frame: frame.reset_index() if orient == "records" else frame)
            .to_json(orient=orient, date_format="iso")
        )
        for orient in ("columns", "index", "split", "records", "table")
        for dates in ("iso", "epoch")
    },
    "json numbered rows": lambda: FRAME.reset_index().to_json(date_format="iso"),
    "json series": lambda: FRAME["Close"].to_json(date_format="iso"),
    "json series split": lambda: FRAME["Close"].to_json(orient="split", date_format="iso"),
    "json values": lambda: FRAME["Close"].reset_index().to_json(orient="values", date_format="iso"),
    "json lines": lambda: "\n".join(map(json.dumps, RECORDS)),
    "json nested": lambda: json.dumps([{"page": 1}, {"symbol": "A", "data": {"rows": RECORDS[::-1]}}]),
    "json bars": lambda: json.dumps(
        {
            "results": [
                {"o": p + 1, "c": p, "h": p + 2, "l": p - 1, "t": t}
                for t, p in zip(EPOCHS, PRICES, strict=True)
            ]
        }
    ),
    "json yahoo": yahoo_chart,
}


@cache
def written(name):
    content = WRITERS[name]()
    return content.encode() if isinstance(content, str) else content


@pytest.mark.parametrize("name", WRITERS)
def test_a_series_reads_back(name):
    assert_prices(read(written(name)))


@pytest.mark.parametrize(
    "content",
    [
        TICKERS.to_parquet(),
        TICKERS.swaplevel(axis=1).reset_index().to_parquet(),
        TICKERS.stack().to_parquet(),
        TICKERS.to_json(date_format="iso"),
        TICKERS.to_json(date_format="iso", orient="split"),
    ],
    ids=range(5),
)
def test_several_tickers(content):
    with pytest.raises(ChoiceNeeded) as asked:
        read(content)
    assert asked.value.choices == ("AAA", "BBB")
    assert_prices(read(content, column="AAA"))


def test_several_tables_in_json_are_sheets():
    content = json.dumps(
        [{"symbol": name, "days": RECORDS[cut:]} for name, cut in (("A", 9), ("B", 0))]
    )
    with pytest.raises(ChoiceNeeded, match=r"“A\.days” or “B\.days”"):
        read(content)
    assert_prices(read(content, sheet="B.days"))


def test_cells_shown_as_percent():
    rows = [["Date", "Fund"], *zip(DAYS.to_pydatetime(), RETURNS.tolist(), strict=True)]
    for content in (xls(rows, "0.00%"), xml_series("Fund", RETURNS, 'ss:StyleID="p"')):
        data = read(content)
        assert "percent" in data.reading and data.returns.to_numpy() == pytest.approx(RETURNS)


@pytest.mark.parametrize("write", [xls, xlsx])
@pytest.mark.parametrize("bare", [range(0), range(30, 40), range(80)])
def test_dates_from_1904(write, bare):
    serials = [[(day - pd.Timestamp("1904-01-01")).days, price] for day, price in PAIRS]
    rows = [["Date", "Close"], *(serials[i] if i in bare else PAIRS[i] for i in range(len(DAYS)))]
    assert_prices(read(write(rows, from_1904=True)))


def test_bare_serials_from_1904_in_xml_and_in_excels_web_page():
    serials = [((day - pd.Timestamp("1904-01-01")).days, price) for day, price in PAIRS]
    rows = [("Date", "Close"), *serials]
    cells = "".join(
        f"<Row><Cell><Data>{a}</Data></Cell><Cell><Data>{b}</Data></Cell></Row>" for a, b in rows
    )
    setting = "<x:ExcelWorkbook><x:Date1904/></x:ExcelWorkbook>"
    assert_prices(read(xml(cells).replace("<Styles>", f"{setting}<Styles>")))
    table = "".join(f"<tr><td>{a}<td>{b}" for a, b in rows)
    assert_prices(
        read(f"<html><!--[if gte mso 9]><xml>{setting}</xml><![endif]--><table>{table}</table>")
    )


def test_formulas_without_values():
    unsaved = xlsx([["Date", "Close"], *([day, f"={price}"] for day, price in PAIRS)])
    for content in (
        unsaved,
        rewritten(unsaved, ("<v></v>", "<v>0</v>"), ("<v/>", "<v>0</v>"), ("<v />", "<v>0</v>")),
        xls([["Date", "Close"], *([day, xlwt.Formula("1+1")] for day in DAYS)]),
        xml_series("Close", [""] * len(DAYS), 'ss:Formula="=1"'),
    ):
        with pytest.raises(dc.DataError, match=r"in 80 of .* recalculate it and save"):
            read(content)
    beside = xlsx([["Date", "Close", "Return"], *([*pair, "=1"] for pair in PAIRS)])
    assert_prices(read(beside))
    assert "recalculate" in str(read(beside).notes)
    saved = rewritten(unsaved, *((f"<f>{p}</f><v></v>", f"<f>{p}</f><v>{p}</v>") for _, p in PAIRS))
    assert_prices(read(saved))


ENTITY = '<!DOCTYPE a [<!ENTITY b "1">]>'
REFUSED = [
    (lambda: arrow({"x": np.zeros(limits.MAX_ROWS + 1, "i1")}), "1,000,000 rows"),
    (lambda: arrow({str(i): [1] for i in range(5001)}), "5,000 columns"),
    (lambda: arrow(dict.fromkeys("abcdefg", np.zeros(10**6))), "Unpacked"),
    (lambda: arrow({"x": pa.DictionaryArray.from_arrays([0] * 999, ["a" * 10**5])}), "Unpacked"),
    (lambda: xls([["a" * 30_000]] * 2000), "Unpacked"),
    (lambda: rewritten(strict(), ("<sheetData>", "<sheetData>" + " " * limits.MAX_BYTES)), "Unpacked"),
    (lambda: f"<table><tr><td rowspan=999>{'a' * 10**5}" + "<td>1<tr>" * 999 + "</table>", "Unpacked"),
    (lambda: xlsx([[1] * 5001]), "5,000 columns"),
    (lambda: xml('<Row ss:Index="2000000000"/>'), "1,000,000 rows"),
    (lambda: xml('<Row><Cell ss:Index="2000000000"/></Row>'), "5,000 columns"),
    (lambda: "<table><tr><td colspan=2000000000>1</table>", "5,000 columns"),
    (lambda: json.dumps([{f"k{i}": 1} for i in range(5001)]), "5,000 columns"),
    (lambda: json.dumps([{f"k{i % 4000}": 1} for i in range(7000)]), "too many cells"),
    (lambda: "[" + "1," * 1_100_000 + "1]", "1,000,000 rows"),
    (lambda: "[" * 100_000, "JSON is damaged"),
    (lambda: '{"error": "no such ticker"}', "no table"),
    (lambda: json.dumps({"date": EPOCHS, "close": PRICES[1:].tolist()}), "differ in length"),
    (lambda: xml("<Row><Cell><Data>&b;</Data></Cell></Row>", ENTITY), "entities"),
    (lambda: rewritten(strict(), ("<worksheet", f"{ENTITY}<worksheet")), "entities"),
]


@pytest.mark.parametrize(("write", "cause"), REFUSED)
def test_a_refusal_names_its_cause(write, cause):
    content = write()
    with pytest.raises(dc.DataError, match=cause):
        read(content, sheet="Levels" if content[:2] == b"\xd0\xcf" else None)


@pytest.mark.parametrize("name", WRITERS)
def test_a_file_cut_short_is_refused(name):
    with pytest.raises(dc.DataError, match="cut short"):
        read(written(name)[: len(written(name)) // 2 + 3])


def damaged(content, seed):
    rng, content = random.Random(seed), bytearray(content)
    for _ in range(rng.choice([1, 3, 20])):
        place = rng.randrange(len(content))
        if content.isascii() and rng.random() < 0.9:
            content[place : place + rng.choice([0, 1, 9])] = rng.choices(b'09,.-:"<>[]{}&', k=1)
        else:
            content[place] = rng.choice([0, 255, rng.randrange(256)])
    return bytes(content)


def assert_usable_or_refused(content):
    with contextlib.suppress(dc.DataError):
        returns = read(content).returns
        assert np.isfinite(returns).all()
        assert returns.index.is_monotonic_increasing and returns.index.is_unique


@pytest.mark.parametrize("name", WRITERS)
def test_damage_gives_a_usable_series_or_a_data_error(name, capfd):
    for seed in range(12):
        assert_usable_or_refused(damaged(written(name), seed))
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("part", ["xl/worksheets/sheet1.xml", "xl/workbook.xml", "xl/styles.xml"])
def test_damage_inside_a_sound_archive(part, capfd):
    """Damage to the archive itself fails its checksum, and never reaches the reader of cells."""
    for seed in range(20):
        file = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(written("strict"))) as old, zipfile.ZipFile(file, "w") as new:
            new.writestr(part, damaged(old.read(part), seed))
            for name in sorted(set(old.namelist()) - {part}):
                new.writestr(name, old.read(name))
        assert_usable_or_refused(file.getvalue())
    assert capfd.readouterr() == ("", "")


def test_a_panic_is_a_data_error(monkeypatch):
    def panic(content):
        raise type("PanicException", (BaseException,), {})

    monkeypatch.setattr(parquet, "read_table", panic)
    with pytest.raises(dc.DataError, match="damaged"):
        read(written("parquet"))


def test_libraries_wait_for_their_format():
    code = "import sys, dar_core.data.files.reader; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"openpyxl", "xlrd", "pyarrow.parquet"} & set(loaded.stdout.split())
