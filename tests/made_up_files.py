"""One made-up series, written in every format that the reader takes."""

import io
import json
import zipfile
from functools import cache

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import xlwt

import dar_core as dc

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
