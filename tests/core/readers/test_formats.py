"""One series in every format reads back."""

import json
import subprocess
import sys

import pandas as pd
import pytest
import xlwt

import dar_core as dc
from dar_core.basics.errors import ChoiceNeeded
from tests.made_up_files import (
    DAYS,
    PAIRS,
    PRICES,
    RECORDS,
    RETURNS,
    TICKERS,
    WRITERS,
    read,
    rewritten,
    written,
    xls,
    xlsx,
    xml,
    xml_series,
)


def assert_prices(data):
    assert list(data.prices.index) == list(DAYS)
    assert data.prices.to_numpy() == pytest.approx(PRICES, rel=1e-12)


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


def test_libraries_wait_for_their_format():
    code = "import sys, dar_core.readers.series.reader; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert not {"openpyxl", "xlrd", "pyarrow.parquet"} & set(loaded.stdout.split())
